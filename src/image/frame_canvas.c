#include "image/frame_canvas.h"

#include <string.h>

#include "base/memory.h"

static double sample_at(const uint8_t *pixel, bool wide, int channel) {
    return wide ? ((const uint16_t *)(const void *)pixel)[channel] : pixel[channel];
}

// Source-over with straight alpha, as the APNG specification gives it.
static void blend_pixel(const uint8_t *source, uint8_t *destination, bool wide) {
    double full = wide ? UINT16_MAX : UINT8_MAX;
    double own = sample_at(source, wide, 3) / full;
    double under = sample_at(destination, wide, 3) / full * (1 - own);
    for (int channel = 0; own > 0 && channel < 4; channel++) {
        double value = channel == 3 ? (own + under) * full
                                    : (sample_at(source, wide, channel) * own +
                                       sample_at(destination, wide, channel) * under) /
                                          (own + under);
        if (wide) {
            ((uint16_t *)(void *)destination)[channel] = (uint16_t)(value + 0.5);
        } else {
            destination[channel] = (uint8_t)(value + 0.5);
        }
    }
}

Image frame_canvas_show(Image *canvas, const Image *patch, PatchRules rules) {
    if (!canvas->samples) {
        canvas->samples = memory_zeroed(image_size(canvas), 1);
    }
    Image shown = image_copy(canvas);
    size_t pixel_size = canvas->wide ? 8 : 4;
    int width = MIN(patch->width, canvas->width - rules.x);
    for (int y = 0; width > 0 && y < MIN(patch->height, canvas->height - rules.y); y++) {
        size_t start = (size_t)rules.x * pixel_size;
        size_t size = (size_t)width * pixel_size;
        uint8_t *row = image_row(&shown, rules.y + y) + start;
        uint8_t *kept = image_row(canvas, rules.y + y) + start;
        if (!rules.blends) {
            memcpy(row, image_row(patch, y), size);
        }
        for (size_t at = 0; rules.blends && at < size; at += pixel_size) {
            blend_pixel(image_row(patch, y) + at, row + at, canvas->wide);
        }
        if (rules.disposal == DISPOSE_KEEP) {
            memcpy(kept, row, size);
        } else if (rules.disposal == DISPOSE_CLEAR) {
            memset(kept, 0, size);
        }
    }
    return shown;
}
