#include "image/pictures.h"

#include <string.h>

#include "base/memory.h"
#include "image/decode.h"
#include "image/decoders.h"
#include "image/file_kind.h"

static bool decode_still(PictureReader *reader, StoredPicture *picture, Buffer *why) {
    return image_decode(reader->file, &picture->image, why);
}

bool pictures_open(PictureReader *reader, const Buffer *file, Buffer *why) {
    const char *description;
    FileKind kind = file_kind(file, &description);
    *reader = (PictureReader){.file = file, .count = 1, .next = decode_still};
    if (kind == FILE_GIF) {
        return gif_open_frames(reader, why);
    }
    if (kind == FILE_WEBP && webp_is_animated(file)) {
        return webp_open_frames(reader, why);
    }
    Image header;
    if (!image_probe(file, &header, why)) {
        return false;
    }
    if (kind == FILE_EXR) {
        return exr_open_pictures(reader, why);
    }
    return !header.has_frames || apng_open_frames(reader, &header, why);
}

bool pictures_next(PictureReader *reader, StoredPicture *picture, Buffer *why) {
    *picture = (StoredPicture){0};
    bool ok = reader->next(reader, picture, why);
    reader->taken++;
    return ok;
}

void pictures_close(PictureReader *reader) {
    if (reader->close) {
        reader->close(reader->state);
    }
    *reader = (PictureReader){0};
}

bool pictures_read_first(const Buffer *file, Image *image, Buffer *why) {
    PictureReader reader;
    StoredPicture first = {0};
    bool ok = pictures_open(&reader, file, why) && pictures_next(&reader, &first, why);
    pictures_close(&reader);
    if (!ok) {
        image_finish(&first.image);
    }
    *image = first.image;
    return ok;
}
