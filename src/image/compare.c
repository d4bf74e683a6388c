#include "image/compare.h"

#include <math.h>
#include <string.h>

typedef struct {
    const Image *a, *b;
    int step; // one 255th, in the images' own samples
    int tolerance;
    int worst;
    double squared_error;
    size_t differing;
    int left, top, right, bottom;
} Tally;

static const void *row_of(const Image *image, int y) {
    return (const uint8_t *)image->samples + (size_t)y * image_row_size(image);
}

static inline int sample_at(const Image *image, const void *row, int x, int channel) {
    if (channel >= image->channels) {
        return image->wide ? UINT16_MAX : UINT8_MAX;
    }
    int index = x * image->channels + channel;
    return image->wide ? ((const uint16_t *)row)[index] : ((const uint8_t *)row)[index];
}

// Marks the row's ignored pixels and returns how many are left.
static size_t mark_ignored(const CompareRules *rules, int width, int y, bool *ignored) {
    memset(ignored, false, (size_t)width);
    size_t remaining = (size_t)width;
    for (size_t i = 0; i < rules->ignored.count; i++) {
        Region region = rules->ignored.items[i];
        if (y < region.y || y - region.y >= region.height) {
            continue;
        }
        for (int x = region.x; x < width && x - region.x < region.width; x++) {
            remaining -= !ignored[x];
            ignored[x] = true;
        }
    }
    return remaining;
}

// Fills `differences` with each pixel's largest channel difference, or 0 where it is tolerated.
static void compare_row(Tally *tally, int y, const bool *ignored, int *differences) {
    const Image a = *tally->a;
    const Image b = *tally->b;
    const void *a_row = row_of(&a, y);
    const void *b_row = row_of(&b, y);
    memset(differences, 0, (size_t)a.width * sizeof *differences);
    if (a.channels == b.channels && memcmp(a_row, b_row, image_row_size(&a)) == 0) {
        return;
    }
    int64_t squared_error = 0;
    for (int x = 0; x < a.width; x++) {
        if (ignored[x] || (sample_at(&a, a_row, x, 3) | sample_at(&b, b_row, x, 3)) == 0) {
            continue;
        }
        int largest = 0;
        for (int channel = 0; channel < 4; channel++) {
            int difference = sample_at(&a, a_row, x, channel) - sample_at(&b, b_row, x, channel);
            squared_error += (int64_t)difference * difference;
            largest = MAX(largest, abs(difference));
        }
        tally->worst = MAX(tally->worst, largest);
        if (largest > tally->tolerance) {
            differences[x] = largest;
            tally->differing++;
            tally->left = MIN(tally->left, x);
            tally->right = MAX(tally->right, x);
            tally->top = MIN(tally->top, y);
            tally->bottom = y;
        }
    }
    tally->squared_error += (double)squared_error;
}

static void paint_row(const Tally *tally, int y, const bool *ignored, const int *differences,
                      Image *heat_map) {
    const Image a = *tally->a;
    const void *row = row_of(&a, y);
    int shift = a.wide ? 8 : 0;
    uint8_t *out = (uint8_t *)heat_map->samples + (size_t)y * image_row_size(heat_map);
    for (int x = 0; x < a.width; x++, out += 3) {
        if (differences[x] > 0) {
            int steps = differences[x] >> shift;
            out[0] = 255;
            out[1] = (uint8_t)(230 - MIN(230, steps * 3));
            out[2] = 0;
            continue;
        }
        int sum =
            sample_at(&a, row, x, 0) + 2 * sample_at(&a, row, x, 1) + sample_at(&a, row, x, 2);
        uint8_t faded = (uint8_t)((sum >> shift) * (sample_at(&a, row, x, 3) >> shift) >> 12);
        out[0] = out[1] = faded;
        out[2] = (uint8_t)(faded + (ignored[x] ? 96 : 0));
    }
}

static void conclude(const Tally *tally, const CompareRules *rules, Comparison *result) {
    result->differing = tally->differing;
    result->worst = (tally->worst + tally->step - 1) / tally->step;
    if (tally->differing > 0) {
        result->bounds = (Region){tally->left, tally->top, tally->right - tally->left + 1,
                                  tally->bottom - tally->top + 1};
    }
    if (tally->squared_error > 0) {
        double peak = 255.0 * tally->step;
        double mean = tally->squared_error / (4 * (double)result->compared);
        result->psnr = 10 * log10(peak * peak / mean);
    }
    // The nudge keeps 0.29% of 10,000 at 29 pixels.
    double allowed = rules->max_is_percent
                         ? rules->max_pixels * (double)result->compared / 100 + 1e-6
                         : rules->max_pixels;
    result->matches = (double)tally->differing <= allowed;
}

Comparison comparison_of_equals(const Image *image, const CompareRules *rules) {
    Comparison result = {.matches = true,
                         .same_size = true,
                         .widths = {image->width, image->width},
                         .heights = {image->height, image->height},
                         .psnr = INFINITY};
    bool *ignored = memory_allocate((size_t)image->width, sizeof *ignored);
    for (int y = 0; y < image->height; y++) {
        result.compared += mark_ignored(rules, image->width, y, ignored);
    }
    free(ignored);
    return result;
}

Comparison image_compare(Image *a, Image *b, const CompareRules *rules, Image *heat_map) {
    if (a->width != b->width || a->height != b->height) {
        return (Comparison){.widths = {a->width, b->width}, .heights = {a->height, b->height}};
    }
    if (a->wide != b->wide) {
        image_narrow(a);
        image_narrow(b);
    }
    if (heat_map) {
        *heat_map = (Image){.width = a->width, .height = a->height, .channels = 3};
        image_allocate(heat_map);
    }
    int step = a->wide ? 257 : 1;
    Tally tally = {.a = a,
                   .b = b,
                   .step = step,
                   .tolerance = rules->tolerance * step,
                   .left = a->width,
                   .top = a->height};
    bool *ignored = memory_allocate((size_t)a->width, sizeof *ignored);
    int *differences = memory_allocate((size_t)a->width, sizeof *differences);
    for (int y = 0; y < a->height; y++) {
        mark_ignored(rules, a->width, y, ignored);
        compare_row(&tally, y, ignored, differences);
        if (heat_map) {
            paint_row(&tally, y, ignored, differences, heat_map);
        }
    }
    free(differences);
    free(ignored);
    Comparison result = comparison_of_equals(a, rules);
    conclude(&tally, rules, &result);
    return result;
}

static double share(const Comparison *comparison) {
    return (double)comparison->differing / (double)MAX(comparison->compared, 1);
}

void comparison_describe(const Comparison *comparison, Buffer *out) {
    if (!comparison->same_size) {
        buffer_printf(out, "sizes differ: %dx%d against %dx%d", comparison->widths[0],
                      comparison->heights[0], comparison->widths[1], comparison->heights[1]);
        return;
    }
    buffer_printf(out, "%zu of %zu pixels differ (%.4g%%), worst difference %d",
                  comparison->differing, comparison->compared, 100 * share(comparison),
                  comparison->worst);
    if (comparison->differing > 0) {
        Region bounds = comparison->bounds;
        buffer_printf(out, ", bounding box %d,%d,%d,%d", bounds.x, bounds.y, bounds.width,
                      bounds.height);
    }
    if (isfinite(comparison->psnr)) {
        buffer_printf(out, ", PSNR %.2f dB", comparison->psnr);
    }
}

void comparison_to_json(const Comparison *comparison, Json *json) {
    json_bool(json, "match", comparison->matches);
    json_begin_array(json, "sizes");
    for (int i = 0; i < 2; i++) {
        float size[] = {(float)comparison->widths[i], (float)comparison->heights[i]};
        json_numbers(json, NULL, size, 2);
    }
    json_end_array(json);
    if (!comparison->same_size) {
        return;
    }
    json_number(json, "compared_pixels", (double)comparison->compared);
    json_number(json, "differing_pixels", (double)comparison->differing);
    json_number(json, "share", share(comparison));
    json_number(json, "worst_difference", comparison->worst);
    if (comparison->differing > 0) {
        json_begin_object(json, "bounding_box");
        json_number(json, "x", comparison->bounds.x);
        json_number(json, "y", comparison->bounds.y);
        json_number(json, "width", comparison->bounds.width);
        json_number(json, "height", comparison->bounds.height);
        json_end_object(json);
    } else {
        json_string(json, "bounding_box", NULL);
    }
    json_number(json, "psnr", comparison->psnr);
}
