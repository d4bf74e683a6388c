// A short cut for the PNGs that renders and most textures are: 8-bit RGB or RGBA, not interlaced.
// libdeflate inflates their rows, faster than libspng would.
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "image/decoders.h"

enum { FILTER_NONE, FILTER_SUB, FILTER_UP, FILTER_AVERAGE, FILTER_PAETH };

// The neighbour nearest to left + above - corner. Each pixel waits for the one before, so this is
// put as two independent comparisons: the corner wins only in the middle third between the others.
static inline int paeth(int left, int above, int corner) {
    int low = MIN(left, above);
    int high = MAX(left, above);
    int pivot = 3 * corner - above - left;
    int unless_high = pivot >= high ? low : corner;
    return pivot <= low ? high : unless_high;
}

static inline int predict(int filter, int left, int above, int corner) {
    switch (filter) {
    case FILTER_SUB:
        return left;
    case FILTER_UP:
        return above;
    case FILTER_AVERAGE:
        return (left + above) / 2;
    case FILTER_PAETH:
        return paeth(left, above, corner);
    default:
        return 0;
    }
}

// `row_above` and `out` are RGBA, and start `first` pixels before the `count` that are done here.
ALWAYS_INLINE void unfilter_pixels(int filter, size_t channels, const uint8_t *in,
                                   const uint8_t *row_above, uint8_t *out, size_t first,
                                   size_t count) {
    int left[4] = {0};
    int corner[4] = {0};
    in += first * channels;
    out += first * 4;
    row_above += first * 4;
    for (size_t i = 0; first > 0 && i < channels; i++) {
        left[i] = (out - 4)[i];
        corner[i] = (row_above - 4)[i];
    }
    for (size_t x = 0; x < count; x++, out += 4, row_above += 4) {
        out[3] = UINT8_MAX;
        for (size_t i = 0; i < channels; i++) {
            int above = row_above[i];
            left[i] = (*in++ + predict(filter, left[i], above, corner[i])) & UINT8_MAX;
            out[i] = (uint8_t)left[i];
            corner[i] = above;
        }
    }
}

ALWAYS_INLINE void unfilter_row(size_t channels, const uint8_t *row, const uint8_t *row_above,
                                uint8_t *out, size_t width) {
    enum { RUN = 16 };
    static const uint8_t zeros[4 * RUN];
    // The pixels overwrite the row, so this is read first. Each case gets a loop of its own.
    int filter = row[0];
    if (filter == FILTER_SUB) {
        unfilter_pixels(FILTER_SUB, channels, row + 1, row_above, out, 0, width);
    } else if (filter == FILTER_UP) {
        unfilter_pixels(FILTER_UP, channels, row + 1, row_above, out, 0, width);
    } else if (filter != FILTER_PAETH) {
        unfilter_pixels(filter, channels, row + 1, row_above, out, 0, width);
    }
    for (size_t x = 0; filter == FILTER_PAETH && x < width; x += RUN) {
        // Once a pixel equals the one above, so do all that follow with no difference stored.
        if (x > 0 && x + RUN <= width &&
            memcmp(row + 1 + x * channels, zeros, RUN * channels) == 0 &&
            memcmp(out + 4 * x - 4, row_above + 4 * x - 4, 4) == 0) {
            memcpy(out + 4 * x, row_above + 4 * x, sizeof zeros);
        } else {
            unfilter_pixels(FILTER_PAETH, channels, row + 1, row_above, out, x,
                            MIN(width - x, RUN));
        }
    }
}

bool png_unfilter(const uint8_t *rows, size_t channels, Image *image) {
    size_t width = (size_t)image->width;
    uint8_t *blank = memory_zeroed(width, 4);
    const uint8_t *above = blank;
    uint8_t *out = image->samples;
    int y = 0;
    for (; y < image->height && rows[0] <= FILTER_PAETH; y++) {
        if (channels == 3) {
            unfilter_row(3, rows, above, out, width);
        } else {
            unfilter_row(4, rows, above, out, width);
        }
        rows += 1 + width * channels;
        above = out;
        out += 4 * width;
    }
    free(blank);
    return y == image->height;
}
