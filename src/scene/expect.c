#include "scene/expect.h"

#include <stdio.h>

typedef struct {
    char text[40];
} ColorText;

static ColorText describe(const uint8_t rgba[4]) {
    ColorText color;
    (void)snprintf(color.text, sizeof color.text, "#%02x%02x%02x%02x (%d, %d, %d, %d)", rgba[0],
                   rgba[1], rgba[2], rgba[3], rgba[0], rgba[1], rgba[2], rgba[3]);
    return color;
}

bool scene_check_expectations(const Scene *scene, const Image *image, Diagnostics *diagnostics) {
    bool all_hold = true;
    for (size_t i = 0; i < scene->expectations.count; i++) {
        const Expectation *expected = &scene->expectations.items[i];
        uint8_t actual[4];
        image_pixel(image, expected->x, expected->y, actual);
        int worst = 0;
        for (int channel = 0; channel < 4; channel++) {
            worst = MAX(worst, abs(actual[channel] - expected->color[channel]));
        }
        if (worst > expected->within) {
            all_hold = source_report(&scene->source, diagnostics, STATUS_MISMATCH, expected->span,
                                     "pixel %d %d is %s, expected %s within %d", expected->x,
                                     expected->y, describe(actual).text,
                                     describe(expected->color).text, expected->within);
        }
    }
    return all_hold;
}
