#include "image/shift.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

// R, G, B, A, and the sum of the first three.
enum { SUM = 4, MEASURES };

// `wide` and `channels` are the image's, and are constants at each call.
ALWAYS_INLINE void measure(const Image *image, bool wide, int channels, int x, int y,
                           int out[MEASURES]) {
    size_t first = ((size_t)y * (size_t)image->width + (size_t)x) * (size_t)channels;
    out[3] = UINT8_MAX;
    for (size_t i = 0; i < (size_t)channels; i++) {
        out[i] = wide ? ((const uint16_t *)image->samples)[first + i]
                      : ((const uint8_t *)image->samples)[first + i];
    }
    if (out[3] == 0) {
        out[0] = out[1] = out[2] = 0;
    }
    out[SUM] = out[0] + out[1] + out[2];
}

ALWAYS_INLINE bool is_within(const Shift *shift, const Image *image, bool wide, int channels, int x,
                             int y, const int pixel[MEASURES]) {
    int low[MEASURES];
    int high[MEASURES];
    measure(image, wide, channels, x, y, low);
    measure(image, wide, channels, x, y, high);
    for (int row = MAX(y - shift->reach, 0); row <= MIN(y + shift->reach, image->height - 1);
         row++) {
        for (int column = MAX(x - shift->reach, 0);
             column <= MIN(x + shift->reach, image->width - 1); column++) {
            int near[MEASURES];
            measure(image, wide, channels, column, row, near);
            for (int i = 0; i < MEASURES; i++) {
                low[i] = MIN(low[i], near[i]);
                high[i] = MAX(high[i], near[i]);
            }
        }
    }
    bool within = true;
    int spread = 0;
    for (int i = 0; i < SUM; i++) {
        within &= pixel[i] >= low[i] - shift->tolerance && pixel[i] <= high[i] + shift->tolerance;
        spread += i < 3 ? high[i] - low[i] : 0;
    }
    // The sum keeps out a black or a yellow line between red and green. A mix that was made in
    // linear light is brighter than either side, by under a third of their difference.
    int rounding = 3 * shift->tolerance + (wide ? 257 : 1) * 2;
    return within && pixel[SUM] >= low[SUM] - rounding &&
           pixel[SUM] <= high[SUM] + rounding + spread / 3;
}

static bool could_mix(const Shift *shift, const Image *from, const Image *neighbours, int x,
                      int y) {
    int pixel[MEASURES];
    measure(from, from->wide, from->channels == 4 ? 4 : 3, x, y, pixel);
    if (neighbours->wide) {
        return is_within(shift, neighbours, true, 4, x, y, pixel);
    }
    return neighbours->channels == 4 ? is_within(shift, neighbours, false, 4, x, y, pixel)
                                     : is_within(shift, neighbours, false, 3, x, y, pixel);
}

static void keep_larger(uint8_t *restrict held, const uint8_t *restrict other, size_t count) {
    for (size_t i = 0; i < count; i++) {
        held[i] = MAX(held[i], other[i]);
    }
}

// For each sample of row `y`, the largest within reach. The caller frees it.
static uint8_t *brightest_near(const Image *image, int reach, int y) {
    size_t size = image_row_size(image);
    uint8_t *brightest = memory_zeroed(2, size);
    uint8_t *in_column = brightest + size;
    for (int row = MAX(y - reach, 0); row <= MIN(y + reach, image->height - 1); row++) {
        keep_larger(in_column, image_row(image, row), size);
    }
    for (int away = 0; away <= reach && away < image->width; away++) {
        size_t offset = (size_t)away * (size_t)image->channels;
        keep_larger(brightest, in_column + offset, size - offset);
        keep_larger(brightest + offset, in_column, size - offset);
    }
    return brightest;
}

static inline bool is_brighter(uint8_t sample, uint8_t brightest, uint8_t tolerance) {
    return (uint8_t)(MAX(sample, brightest) - brightest) > tolerance;
}

// Two loops, since only so do they vectorise. Overwrites `brightest`.
static void rule_out_rgba(const uint8_t *restrict row, uint8_t *restrict brightest, size_t width,
                          uint8_t tolerance, uint8_t *restrict marks) {
    for (size_t i = 0; i < 4 * width; i++) {
        brightest[i] = is_brighter(row[i], brightest[i], tolerance);
    }
    uint32_t alpha_bits;
    memcpy(&alpha_bits, (uint8_t[]){0, 0, 0, UINT8_MAX}, sizeof alpha_bits);
    for (size_t x = 0; x < width; x++) {
        uint32_t pixel;
        uint32_t brighter;
        memcpy(&pixel, row + 4 * x, sizeof pixel);
        memcpy(&brighter, brightest + 4 * x, sizeof brighter);
        marks[x] &= (brighter == 0) | ((pixel & alpha_bits) == 0);
    }
}

// A quick way past most pixels of a changed colour: in one image they are brighter than anything
// near them in the other.
static void rule_out_brighter(const Shift *shift, const Image *image, const Image *other, int y,
                              bool *excused) {
    uint8_t *brightest = brightest_near(other, shift->reach, y);
    const uint8_t *row = image_row(image, y);
    uint8_t tolerance = (uint8_t)shift->tolerance;
    if (image->channels == 4 && other->channels == 4) {
        rule_out_rgba(row, brightest, (size_t)image->width, tolerance, (uint8_t *)excused);
    } else {
        const uint8_t *near = brightest;
        for (int x = 0; x < image->width; x++, row += image->channels, near += other->channels) {
            for (int i = 0; excused[x] && i < 3 && (image->channels == 3 || row[3] > 0); i++) {
                excused[x] = !is_brighter(row[i], near[i], tolerance);
            }
        }
    }
    free(brightest);
}

void shift_excuse_row(const Shift *shift, int y, bool *excused) {
    enum { PIXELS_PER_SLOW_CHECK = 16 }; // what the quick way costs
    int width = shift->a->width;
    int differing = 0;
    for (int x = 0; x < width; x++) {
        differing += excused[x];
    }
    if (!shift->a->wide && differing > width / PIXELS_PER_SLOW_CHECK) {
        rule_out_brighter(shift, shift->a, shift->b, y, excused);
        rule_out_brighter(shift, shift->b, shift->a, y, excused);
    }
    for (bool *next = excused; (next = memchr(next, true, (size_t)(excused + width - next)));
         next++) {
        int x = (int)(next - excused);
        *next = could_mix(shift, shift->a, shift->b, x, y) &&
                could_mix(shift, shift->b, shift->a, x, y);
    }
}
