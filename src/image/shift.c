#include "image/shift.h"

#include "base/memory.h"

// R, G, B, A, and the sum of the first three.
enum { SUM = 4, MEASURES };

// `wide` and `channels` are the image's, and are constants at each call.
static inline __attribute__((always_inline)) void
measure(const Image *image, bool wide, int channels, int x, int y, int out[MEASURES]) {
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

static inline __attribute__((always_inline)) bool is_within(const Shift *shift, const Image *image,
                                                            bool wide, int channels, int x, int y,
                                                            const int pixel[MEASURES]) {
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

bool shift_excuses(const Shift *shift, int x, int y) {
    return could_mix(shift, shift->a, shift->b, x, y) && could_mix(shift, shift->b, shift->a, x, y);
}
