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

void scene_pixel(const Scene *scene, const Image *image, int x, int y, uint8_t rgba[4]) {
    ResolveRules rules = scene_resolve_rules(scene, SAMPLE_FLOAT);
    rules.keep_alpha = true;
    rules.backed = false;
    if (image->is_float) {
        resolve_pixels(&rules, image_row(image, y) + (size_t)x * sizeof(vec4), 1, rgba);
    } else {
        image_pixel(image, x, y, rgba);
    }
}

bool scene_check_expectations(const Scene *scene, const Image *image, Diagnostics *diagnostics) {
    bool all_hold = true;
    for (size_t i = 0; i < scene->expectations.count; i++) {
        const Expectation *expected = &scene->expectations.items[i];
        uint8_t actual[4];
        scene_pixel(scene, image, expected->x, expected->y, actual);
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
