// Truevision TGA. stb_image ignores the horizontal order, the palette's offset and the alpha bits.
#include <string.h>

#include "base/bytes.h"
#include "image/decoders.h"

enum { HEADER_SIZE = 18, LONGEST_RUN = 128 };
enum { INDEXED = 1, TRUE_COLOR = 2, GREY = 3, RUN_LENGTH = 8, HUFFMAN = 32, HUFFMAN_QUADTREE = 33 };
enum { ALPHA_BITS = 0x0F, FROM_RIGHT = 0x10, FROM_TOP = 0x20, INTERLEAVED = 0xC0 };

typedef struct {
    unsigned type, flags;
    bool run_length;
    size_t first_color, color_count;
    unsigned color_bits; // of a palette entry, or else of a pixel
    size_t pixel_size, color_size;
    size_t palette_offset, pixel_offset;
    int width, height;
} Targa;

static bool is_depth(unsigned bits) {
    return bits == 8 || bits == 15 || bits == 16 || bits == 24 || bits == 32;
}

// TGA has no signature, so a file is one when its header makes sense.
static bool read_header(const Buffer *file, Targa *targa) {
    const uint8_t *bytes = (const uint8_t *)file->data;
    if (file->size < HEADER_SIZE || bytes[1] > 1) {
        return false;
    }
    bool huffman = bytes[2] == HUFFMAN || bytes[2] == HUFFMAN_QUADTREE;
    unsigned type = huffman ? HUFFMAN : bytes[2] & ~(unsigned)RUN_LENGTH;
    unsigned pixel_bits = bytes[16];
    *targa = (Targa){.type = type,
                     .flags = bytes[17],
                     .run_length = bytes[2] & RUN_LENGTH,
                     .first_color = little_endian(bytes + 3, 2),
                     .color_count = bytes[1] ? little_endian(bytes + 5, 2) : 0,
                     .color_bits = type == INDEXED ? bytes[7] : pixel_bits,
                     .pixel_size = (pixel_bits + 7) / 8,
                     .color_size = (bytes[7] + 7U) / 8,
                     .palette_offset = HEADER_SIZE + (size_t)bytes[0],
                     .width = (int)little_endian(bytes + 12, 2),
                     .height = (int)little_endian(bytes + 14, 2)};
    targa->pixel_offset = targa->palette_offset + targa->color_count * targa->color_size;
    bool known = type == INDEXED ? bytes[1] && (pixel_bits == 8 || pixel_bits == 16)
                                 : type == TRUE_COLOR || type == GREY || huffman;
    return known && is_depth(targa->color_bits) && targa->width > 0 && targa->height > 0;
}

static bool has_alpha(const Targa *targa) {
    return targa->color_bits == 32 ||
           (targa->color_bits == 16 && (targa->type == GREY || targa->flags & ALPHA_BITS));
}

bool tga_probe(const Buffer *file, Image *header, Buffer *why) {
    Targa targa;
    if (!read_header(file, &targa)) {
        return fail(why, "it is not a " READ_FORMATS " image");
    }
    if (targa.type == HUFFMAN || targa.flags & INTERLEAVED) {
        return fail_unread(why, targa.type == HUFFMAN ? "a Huffman-coded TGA"
                                                      : "a TGA with interleaved rows");
    }
    *header = (Image){
        .width = targa.width, .height = targa.height, .channels = has_alpha(&targa) ? 4 : 3};
    return true;
}

static void convert_color(const Targa *targa, const uint8_t *in, uint8_t out[4]) {
    out[3] = UINT8_MAX;
    if (targa->color_bits >= 24) {
        for (int i = 0; i < 3; i++) {
            out[i] = in[2 - i];
        }
        out[3] = targa->color_bits == 32 ? in[3] : UINT8_MAX;
    } else if (targa->color_bits == 8 || (targa->color_bits == 16 && targa->type == GREY)) {
        memset(out, in[0], 3);
        out[3] = targa->color_bits == 16 ? in[1] : UINT8_MAX;
    } else {
        unsigned word = (unsigned)little_endian(in, 2);
        for (int i = 0; i < 3; i++) {
            out[i] = (uint8_t)((word >> (10 - 5 * i) & 31) * 255 / 31);
        }
        out[3] = has_alpha(targa) && !(word & 0x8000) ? 0 : UINT8_MAX;
    }
}

static bool put_pixel(const Targa *targa, const Buffer *file, const uint8_t *in, size_t position,
                      Image *image, Buffer *why) {
    if (targa->type == INDEXED) {
        size_t index = little_endian(in, targa->pixel_size);
        if (index - targa->first_color >= targa->color_count) {
            return fail(why, "the TGA is damaged: a pixel has colour %zu, which the palette lacks",
                        index);
        }
        in = (const uint8_t *)file->data + targa->palette_offset +
             (index - targa->first_color) * targa->color_size;
    }
    int x = (int)(position % (size_t)image->width);
    int y = (int)(position / (size_t)image->width);
    uint8_t *row = image_row(image, targa->flags & FROM_TOP ? y : image->height - 1 - y);
    convert_color(targa, in,
                  row + 4 * (size_t)(targa->flags & FROM_RIGHT ? image->width - 1 - x : x));
    return true;
}

// Whether the header or the extension area of TGA 2.0 says that the spare bits are not alpha.
static bool disowns_alpha(const Targa *targa, const Buffer *file) {
    enum { FOOTER_SIZE = 26, ALPHA_TYPE_AT = 494, FIRST_REAL_ALPHA = 3 };
    static const char signature[] = "TRUEVISION-XFILE.";
    if (!(targa->flags & ALPHA_BITS)) {
        return true;
    }
    const char *end = file->data + file->size;
    if (file->size < FOOTER_SIZE ||
        memcmp(end - sizeof signature, signature, sizeof signature) != 0) {
        return false;
    }
    size_t extension = little_endian(end - FOOTER_SIZE, 4);
    return extension > 0 && extension + ALPHA_TYPE_AT < file->size &&
           (uint8_t)file->data[extension + ALPHA_TYPE_AT] < FIRST_REAL_ALPHA;
}

static bool truncated(Buffer *why) {
    return fail(why, "the TGA is damaged: it is truncated");
}

bool tga_decode(const Buffer *file, Image *image, Buffer *why) {
    Targa targa = {0};
    read_header(file, &targa);
    const uint8_t *bytes = (const uint8_t *)file->data;
    size_t total = (size_t)image->width * (size_t)image->height;
    size_t offset = targa.pixel_offset;
    if (offset + total / (targa.run_length ? LONGEST_RUN : 1) * targa.pixel_size > file->size) {
        return truncated(why);
    }
    image_allocate(image);
    for (size_t done = 0; done < total;) {
        size_t count = total;
        size_t step = targa.pixel_size;
        if (targa.run_length && offset < file->size) {
            count = bytes[offset] % LONGEST_RUN + 1U;
            step = bytes[offset++] >= LONGEST_RUN ? 0 : step;
        }
        count = count < total - done ? count : total - done;
        size_t size = (count - 1) * step + targa.pixel_size;
        if (size > file->size - offset) {
            return truncated(why);
        }
        for (size_t i = 0; i < count; i++) {
            if (!put_pixel(&targa, file, bytes + offset + i * step, done++, image, why)) {
                return false;
            }
        }
        offset += size;
    }
    // Some writers store real alpha without declaring it, so only all zeros count as padding.
    if (disowns_alpha(&targa, file)) {
        image_show_if_invisible(image);
    }
    return true;
}
