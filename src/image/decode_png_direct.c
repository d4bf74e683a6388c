// A short cut for the PNGs that renders and most textures are: 8-bit RGB or RGBA, not interlaced.
// libspng inflates with zlib, row by row; libdeflate does the whole image about three times faster.
#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "image/decoders.h"
#include "image/png_chunks.h"

enum { FILTER_NONE, FILTER_SUB, FILTER_UP, FILTER_AVERAGE, FILTER_PAETH };

// One pixel's channels, worked on together.
typedef uint8_t Pixel __attribute__((vector_size(4)));
typedef int16_t WidePixel __attribute__((vector_size(8)));

static inline Pixel load_pixel(const uint8_t *bytes) {
    Pixel pixel;
    memcpy(&pixel, bytes, sizeof pixel);
    return pixel;
}

static inline WidePixel widen(Pixel pixel) {
    return __builtin_convertvector(pixel, WidePixel);
}

static inline WidePixel magnitude(WidePixel value) {
    WidePixel sign = value >> 15;
    return (value ^ sign) - sign;
}

static inline WidePixel choose(WidePixel mask, WidePixel yes, WidePixel no) {
    return (yes & mask) | (no & ~mask);
}

static inline WidePixel paeth(WidePixel left, WidePixel above, WidePixel corner) {
    WidePixel left_error = magnitude(above - corner);
    WidePixel above_error = magnitude(left - corner);
    WidePixel corner_error = magnitude(left + above - corner - corner);
    return choose((left_error > above_error) | (left_error > corner_error),
                  choose(above_error > corner_error, corner, above), left);
}

// Always reads four bytes a pixel; for RGB the fourth lane is noise, and is overwritten.
static inline void unfilter_row(int filter, const uint8_t *in, size_t channels,
                                const uint8_t *row_above, uint8_t *out, size_t width) {
    Pixel alpha = {0, 0, 0, channels == 3 ? 255 : 0};
    Pixel left = {0};
    Pixel corner = {0};
    for (size_t x = 0; x < width; x++) {
        Pixel above = load_pixel(row_above + 4 * x);
        Pixel guess = {0};
        if (filter == FILTER_SUB || filter == FILTER_UP) {
            guess = filter == FILTER_SUB ? left : above;
        } else if (filter == FILTER_AVERAGE) {
            guess = __builtin_convertvector((widen(left) + widen(above)) >> 1, Pixel);
        } else if (filter == FILTER_PAETH) {
            guess = __builtin_convertvector(paeth(widen(left), widen(above), widen(corner)), Pixel);
        }
        left = load_pixel(in + channels * x) + guess;
        corner = above;
        Pixel result = left | alpha;
        memcpy(out + 4 * x, &result, sizeof result);
    }
}

static bool unfilter(const uint8_t *rows, size_t channels, Image *image) {
    size_t width = (size_t)image->width;
    uint8_t *blank = memory_zeroed(width, 4);
    const uint8_t *above = blank;
    uint8_t *out = image->samples;
    int y = 0;
    for (; y < image->height && rows[0] <= FILTER_PAETH; y++) {
        // A constant filter lets the compiler drop the others from the loop.
        if (rows[0] == FILTER_SUB) {
            unfilter_row(FILTER_SUB, rows + 1, channels, above, out, width);
        } else {
            unfilter_row(rows[0], rows + 1, channels, above, out, width);
        }
        rows += 1 + width * channels;
        above = out;
        out += 4 * width;
    }
    free(blank);
    return y == image->height;
}

bool png_decode_directly(const Buffer *file, Image *image) {
    Buffer stream = {0};
    size_t channels = png_simple_stream(file, &stream);
    struct libdeflate_decompressor *inflater =
        channels > 0 ? libdeflate_alloc_decompressor() : NULL;
    bool ok = false;
    if (inflater) {
        size_t size = (1 + (size_t)image->width * channels) * (size_t)image->height;
        uint8_t *rows = memory_allocate(size + 1, 1);
        rows[size] = 0;
        ok = libdeflate_zlib_decompress(inflater, stream.data, stream.size, rows, size, NULL) ==
                 LIBDEFLATE_SUCCESS &&
             unfilter(rows, channels, image);
        free(rows);
        libdeflate_free_decompressor(inflater);
    }
    buffer_finish(&stream);
    return ok;
}
