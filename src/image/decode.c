#include "image/decode.h"

#include "image/decoders.h"
#include "image/file_kind.h"
#include "image/orientation.h"

typedef bool Step(const Buffer *file, Image *image, Buffer *why);

static const struct {
    Step *probe, *decode;
} decoders[] = {
    [FILE_PNG] = {png_probe, png_decode},     [FILE_JPEG] = {jpeg_probe, jpeg_decode},
    [FILE_WEBP] = {webp_probe, webp_decode},  [FILE_BMP] = {bmp_probe, bmp_decode},
    [FILE_HDR] = {hdr_probe, hdr_decode},     [FILE_EXR] = {exr_probe, exr_decode},
    [FILE_UNKNOWN] = {tga_probe, tga_decode},
};

static bool probe(const Buffer *file, FileKind *kind, Image *header, Buffer *why) {
    const char *description;
    *kind = file_kind(file, &description);
    *header = (Image){0};
    if (file->size == 0) {
        return fail(why, "the file is empty");
    }
    if (*kind == FILE_LFS_POINTER) {
        return fail(why, "it is a Git LFS pointer, not the image; run 'git lfs pull'");
    }
    if (file_conversion(file)) {
        return fail(why, "it is %s, which is not read; %s", description, file_conversion(file));
    }
    if (*kind == FILE_FOREIGN || *kind == FILE_GLB || *kind == FILE_GIF) {
        return fail(why, "it is %s; convert it to " READ_FORMATS, description);
    }
    if (!decoders[*kind].probe(file, header, why)) {
        return false;
    }
    if (header->width > MAX_IMAGE_SIDE || header->height > MAX_IMAGE_SIDE) {
        return fail(why, "it is %dx%d pixels, too large for the limit of %d a side", header->width,
                    header->height, MAX_IMAGE_SIDE);
    }
    if (header->is_float && header->width * header->height > MAX_FLOAT_PIXELS) {
        return fail(why, "it is %dx%d pixels, too large for the limit of %d pixels of floats",
                    header->width, header->height, MAX_FLOAT_PIXELS);
    }
    return (header->width > 0 && header->height > 0) || fail(why, "the image has no pixels");
}

bool image_probe(const Buffer *file, Image *header, Buffer *why) {
    FileKind kind;
    enum { FIRST_TURNED = 5 };
    bool ok = probe(file, &kind, header, why);
    if (ok && kind == FILE_JPEG && jpeg_orientation(file) >= FIRST_TURNED) {
        *header = (Image){header->height, header->width, .channels = header->channels};
    }
    return ok;
}

bool image_decode(const Buffer *file, Image *image, Buffer *why) {
    FileKind kind;
    if (!probe(file, &kind, image, why)) {
        return false;
    }
    image->channels = 4;
    if (!decoders[kind].decode(file, image, why)) {
        image_finish(image);
        return false;
    }
    return true;
}
