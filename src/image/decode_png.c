// PNG through libspng, which unlike stb_image checks the compressed stream, and is faster.
#include <spng.h>

#include "base/memory.h"
#include "image/decoders.h"
#include "image/png_chunks.h"

// Deflate cannot shrink anything by more than this.
enum { BEST_DEFLATE_RATIO = 1032 };

static spng_ctx *open_png(const Buffer *file) {
    spng_ctx *png = spng_ctx_new(0);
    if (!png) {
        memory_exhausted();
    }
    spng_set_png_buffer(png, file->data, file->size);
    return png;
}

static bool close_png(spng_ctx *png, int error, Buffer *why) {
    spng_ctx_free(png);
    if (error == SPNG_EMEM) {
        memory_exhausted();
    }
    if (error == SPNG_EOVERFLOW) {
        return fail(why, "it is too large for the limit of %d pixels a side", MAX_IMAGE_SIDE);
    }
    return error == 0 || fail(why, "the PNG is damaged: %s", spng_strerror(error));
}

bool png_probe(const Buffer *file, Image *header, Buffer *why) {
    if (!png_verify(file, why)) {
        return false;
    }
    spng_ctx *png = open_png(file);
    struct spng_ihdr fields = {0};
    struct spng_trns transparency;
    int error = spng_get_ihdr(png, &fields);
    bool has_alpha = fields.color_type == SPNG_COLOR_TYPE_GRAYSCALE_ALPHA ||
                     fields.color_type == SPNG_COLOR_TYPE_TRUECOLOR_ALPHA ||
                     (error == 0 && spng_get_trns(png, &transparency) == 0);
    *header = (Image){.width = (int)MIN(fields.width, INT32_MAX),
                      .height = (int)MIN(fields.height, INT32_MAX),
                      .channels = has_alpha ? 4 : 3,
                      .wide = fields.bit_depth == 16};
    return close_png(png, error, why);
}

bool png_decode(const Buffer *file, Image *image, Buffer *why) {
    size_t fewest_bytes = (size_t)image->width * (size_t)image->height / 8;
    if (fewest_bytes / BEST_DEFLATE_RATIO > file->size) {
        return fail(why, "the PNG is damaged: it is too short to hold %dx%d pixels", image->width,
                    image->height);
    }
    image_allocate(image);
    if (png_decode_directly(file, image)) {
        return true;
    }
    spng_ctx *png = open_png(file);
    int error = spng_decode_image(png, image->samples, image_size(image),
                                  image->wide ? SPNG_FMT_RGBA16 : SPNG_FMT_RGBA8, SPNG_DECODE_TRNS);
    return close_png(png, error, why);
}
