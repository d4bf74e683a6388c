// PNG through libspng, which is given only the chunks that matter: it limits how many others a
// file may have. It also stops short of the stream's checksum, so libdeflate checks that.
#include <libdeflate.h>
#include <spng.h>
#include <stdlib.h>
#include <string.h>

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

// `has_key` tells of a tRNS chunk.
static bool read_header(const Buffer *essentials, struct spng_ihdr *fields, bool *has_key,
                        Buffer *why) {
    spng_ctx *png = open_png(essentials);
    struct spng_trns transparency;
    int error = spng_get_ihdr(png, fields);
    int key_error = error == 0 ? spng_get_trns(png, &transparency) : error;
    *has_key = key_error == 0;
    return close_png(png, key_error == SPNG_ECHUNK_UNKNOWN_CRITICAL ? key_error : error, why);
}

bool png_probe(const Buffer *file, Image *header, Buffer *why) {
    if (file->size >= 16 && memcmp(file->data + 12, "CgBI", 4) == 0) {
        return fail_unread(why, "a PNG in Apple's CgBI variant");
    }
    if (!png_verify(file, why)) {
        return false;
    }
    Buffer essentials = {0};
    png_essentials(file, &essentials, NULL);
    struct spng_ihdr fields = {0};
    bool has_key;
    bool ok = read_header(&essentials, &fields, &has_key, why);
    buffer_finish(&essentials);
    bool has_alpha = has_key || fields.color_type == SPNG_COLOR_TYPE_GRAYSCALE_ALPHA ||
                     fields.color_type == SPNG_COLOR_TYPE_TRUECOLOR_ALPHA;
    *header = (Image){.width = (int)MIN(fields.width, INT32_MAX),
                      .height = (int)MIN(fields.height, INT32_MAX),
                      .channels = has_alpha ? 4 : 3,
                      .wide = fields.bit_depth == 16,
                      .has_frames = png_find_chunk(file, "acTL", &(PngChunk){0})};
    return ok;
}

static size_t channel_count(const struct spng_ihdr *fields) {
    static const size_t by_color_type[] = {1, 0, 3, 1, 2, 0, 4};
    return by_color_type[fields->color_type];
}

// Exact without interlacing, whose passes only add filter bytes and padding.
static size_t inflated_size(const struct spng_ihdr *fields) {
    size_t row = ((size_t)fields->width * channel_count(fields) * fields->bit_depth + 7) / 8;
    return (row + 1) * fields->height;
}

// Inflating to the end verifies the Adler-32. Decoders tolerate spare data after the last row.
static bool inflate_all(const Buffer *stream, size_t expected, Buffer *rows, Buffer *why) {
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    if (!inflater) {
        memory_exhausted();
    }
    enum libdeflate_result result = LIBDEFLATE_INSUFFICIENT_SPACE;
    size_t size = 0;
    for (size_t room = expected;
         result == LIBDEFLATE_INSUFFICIENT_SPACE && room <= 4 * expected + 64 * MIB; room *= 2) {
        buffer_extend(rows, room - rows->size);
        result = libdeflate_zlib_decompress(inflater, buffer_text(stream), stream->size, rows->data,
                                            room, &size);
    }
    libdeflate_free_decompressor(inflater);
    buffer_truncate(rows, size);
    return result == LIBDEFLATE_SUCCESS ||
           fail(why, "the PNG is damaged: its compressed data or their checksum are wrong");
}

// The rows are inflated into the end of the image's own memory, and unfiltered towards its start.
// False for anything amiss, which the general way then names.
static bool decode_in_place(const Buffer *stream, const struct spng_ihdr *fields, Image *image) {
    enum { SLACK = 64 };
    size_t size = inflated_size(fields);
    size_t room = image_size(image) + fields->height + SLACK;
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    image->samples = memory_allocate(room, 1);
    uint8_t *rows = (uint8_t *)image->samples + room - size;
    bool ok = inflater &&
              libdeflate_zlib_decompress(inflater, buffer_text(stream), stream->size, rows, size,
                                         NULL) == LIBDEFLATE_SUCCESS &&
              png_unfilter(rows, channel_count(fields), image);
    libdeflate_free_decompressor(inflater);
    if (!ok) {
        free(image->samples);
        image->samples = NULL;
    }
    return ok;
}

static bool decode_with_spng(const Buffer *essentials, Image *image, Buffer *why) {
    spng_ctx *png = open_png(essentials);
    int error = spng_decode_image(png, image->samples, image_size(image),
                                  image->wide ? SPNG_FMT_RGBA16 : SPNG_FMT_RGBA8, SPNG_DECODE_TRNS);
    return close_png(png, error, why);
}

bool png_decode(const Buffer *file, Image *image, Buffer *why) {
    size_t fewest_bytes = (size_t)image->width * (size_t)image->height / 8;
    if (fewest_bytes / BEST_DEFLATE_RATIO > file->size) {
        return fail(why, "the PNG is damaged: it is too short to hold %dx%d pixels", image->width,
                    image->height);
    }
    Buffer essentials = {0};
    Buffer stream = {0};
    Buffer rows = {0};
    png_essentials(file, &essentials, &stream);
    struct spng_ihdr fields = {0};
    bool has_key;
    bool ok = read_header(&essentials, &fields, &has_key, why);
    bool is_simple = ok && fields.bit_depth == 8 && channel_count(&fields) >= 3 &&
                     !fields.interlace_method && !has_key;
    if (ok && !(is_simple && decode_in_place(&stream, &fields, image))) {
        ok = inflate_all(&stream, inflated_size(&fields), &rows, why);
        buffer_finish(&rows);
        if (ok) {
            image_allocate(image);
            ok = decode_with_spng(&essentials, image, why);
        }
    }
    buffer_finish(&stream);
    buffer_finish(&essentials);
    return ok;
}
