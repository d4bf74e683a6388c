// Any bytes as an image file: signatures, PNG chunks, EXIF, and the decoders behind them.
#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "image/decode.h"
#include "image/orientation.h"
#include "image/pictures.h"
#include "image/png_chunks.h"
#include "image/remarks.h"
#include "image/texture.h"
#include "target.h"

enum { MOST_PIXELS = 1 << 16 };

// Otherwise nearly every mutation would stop at the checksum.
static void mend_checksums(Buffer *file) {
    uint8_t *bytes = (uint8_t *)file->data;
    for (size_t offset = 8, size; offset + 12 <= file->size; offset += size + 12) {
        size = (size_t)bytes[offset + 2] << 8 | bytes[offset + 3];
        if (offset + 12 + size > file->size) {
            return;
        }
        uint32_t checksum = libdeflate_crc32(0, bytes + offset + 4, size + 4);
        for (size_t i = 0; i < 4; i++) {
            bytes[offset + 8 + size + i] = (uint8_t)(checksum >> (24 - 8 * i));
        }
    }
}

// Valgrind reports uninitialised memory only where it decides a branch.
static void use_every_sample(const Image *image) {
    static volatile size_t odd_samples;
    for (size_t i = 0; i < image_size(image); i++) {
        if (((const uint8_t *)image->samples)[i] % 2) {
            odd_samples++;
        }
    }
}

// An animation's canvas is as large as its header says, so only small ones are played.
static void read_every_picture(const Buffer *file, Buffer *why) {
    enum { MOST_PICTURES = 8, GIF_WIDTH_HIGH = 7, GIF_HEIGHT_HIGH = 9 };
    Image header = {0};
    bool is_gif = file->size > GIF_HEIGHT_HIGH && file->data[0] == 'G';
    image_probe(file, &header, why);
    if (is_gif ? file->data[GIF_WIDTH_HIGH] || file->data[GIF_HEIGHT_HIGH]
               : (int64_t)header.width * header.height > MOST_PIXELS) {
        return;
    }
    PictureReader reader;
    bool ok = pictures_open(&reader, file, why);
    if (ok) {
        file_remarks(file);
    }
    while (ok && reader.taken < MIN(reader.count, MOST_PICTURES)) {
        StoredPicture picture;
        ok = pictures_next(&reader, &picture, why);
        if (ok) {
            use_every_sample(&picture.image);
        }
        image_finish(&picture.image);
    }
    pictures_close(&reader);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Buffer file = {0};
    Buffer why = {0};
    buffer_append(&file, data, size);
    if (size % 8 != 0 && size > 4 && memcmp(data + 1, "PNG", 3) == 0) {
        mend_checksums(&file);
    }
    jpeg_orientation(&file);
    free(png_find_text(&file, "Renderer"));
    bool same_as_itself = png_same_but_for_text(&file, &file);
    if (png_verify(&file, &why) && !same_as_itself) {
        abort();
    }
    read_every_picture(&file, &why);
    Image image;
    if (image_probe(&file, &image, &why) && image.width * image.height <= MOST_PIXELS &&
        image_decode(&file, &image, &why)) {
        use_every_sample(&image);
        Texture texture;
        texture_init(&texture, (TextureLevel){image.width, image.height, image.samples},
                     image_sample_type(&image),
                     (TextureRecipe){.defringe = true, .linear = size % 2, .mipmaps = true});
        texture_finish(&texture);
    }
    buffer_finish(&why);
    buffer_finish(&file);
    return 0;
}
