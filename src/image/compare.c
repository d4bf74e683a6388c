#include "image/compare.h"

#include <math.h>
#include <string.h>

#include "image/resolve.h"
#include "image/shift.h"

// What NaN and infinity count as.
enum { MOST_STEPS = 1 << 30 };

typedef struct {
    int width;
    int step; // one 255th, in the images' own samples
    int tolerance;
    // The current row: both images as RGBA, what is ignored, and each pixel's largest difference.
    uint16_t *a, *b;
    bool *ignored, *excused;
    uint16_t *largest;

    int worst;
    double squared_error;
    size_t differing, excused_count;
    int left, top, right, bottom;
} Tally;

static void load_row(const Image *image, int y, uint16_t *restrict rgba) {
    const uint8_t *restrict row = image_row(image, y);
    size_t count = 4 * (size_t)image->width;
    if (image->wide) {
        memcpy(rgba, row, count * sizeof *rgba);
    } else if (image->channels == 4) {
        for (size_t i = 0; i < count; i++) {
            rgba[i] = row[i];
        }
    } else {
        for (size_t i = 0; i < count; i++) {
            rgba[i] = i % 4 == 3 ? UINT8_MAX : *row++;
        }
    }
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

// Plain loops with no early exits, so that they vectorise. Leaves the differences in `b`.
static void measure_row(Tally *tally) {
    const uint16_t *restrict a = tally->a;
    uint16_t *restrict b = tally->b;
    uint16_t *restrict largest = tally->largest;
    size_t width = (size_t)tally->width;
    for (size_t x = 0; x < width; x++) {
        if (tally->ignored[x] || (a[4 * x + 3] | b[4 * x + 3]) == 0) {
            memcpy(b + 4 * x, a + 4 * x, 4 * sizeof *b);
        }
    }
    uint64_t squared_error = 0;
    for (size_t i = 0; i < 4 * width; i++) {
        b[i] = (uint16_t)(MAX(a[i], b[i]) - MIN(a[i], b[i]));
        uint32_t square = (uint32_t)b[i] * b[i];
        squared_error += square;
    }
    tally->squared_error += (double)squared_error;
    for (size_t x = 0; x < width; x++) {
        uint16_t red_green = MAX(b[4 * x], b[4 * x + 1]);
        uint16_t blue_alpha = MAX(b[4 * x + 2], b[4 * x + 3]);
        largest[x] = MAX(red_green, blue_alpha);
    }
}

// The differences are scaled to steps, and stop just above the highest tolerance.
static void measure_float_row(Tally *tally, const float *a, const float *b) {
    double full = 255.0 * tally->step;
    for (size_t x = 0; x < (size_t)tally->width; x++) {
        double largest = 0;
        for (size_t i = 4 * x; i < 4 * x + 4; i++) {
            double apart = a[i] == b[i] || tally->ignored[x] ? 0 : fabs((double)a[i] - b[i]) * full;
            apart = apart < MOST_STEPS ? apart : MOST_STEPS;
            tally->squared_error += apart * apart;
            largest = MAX(largest, ceil(apart));
            tally->a[i] = (uint16_t)(quantize(a[i]) * 257);
        }
        tally->worst = MAX(tally->worst, (int)largest);
        tally->largest[x] = (uint16_t)MIN(largest, UINT16_MAX);
    }
}

// An excused pixel still counts toward the worst difference.
static void excuse_row(Tally *tally, const Shift *shift, int y) {
    bool *restrict excused = tally->excused;
    uint16_t *restrict largest = tally->largest;
    int width = tally->width;
    uint16_t tolerance = (uint16_t)tally->tolerance;
    for (int x = 0; x < width; x++) {
        excused[x] = largest[x] > tolerance;
    }
    shift_excuse_row(shift, y, excused);
    for (const bool *next = excused; (next = memchr(next, true, (size_t)(excused + width - next)));
         next++) {
        tally->worst = MAX(tally->worst, largest[next - excused]);
        largest[next - excused] = 0;
        tally->excused_count++;
    }
}

static void count_row(Tally *tally, int y) {
    const uint16_t *largest = tally->largest;
    uint16_t tolerance = (uint16_t)tally->tolerance;
    uint16_t worst = 0;
    uint16_t differing = 0;
    for (int x = 0; x < tally->width; x++) {
        worst = MAX(worst, largest[x]);
        differing = (uint16_t)(differing + (largest[x] > tolerance));
    }
    tally->worst = MAX(tally->worst, worst);
    if (differing == 0) {
        return;
    }
    int left = 0;
    int right = tally->width - 1;
    while (left < tally->left && largest[left] <= tolerance) {
        left++;
    }
    while (right > tally->right && largest[right] <= tolerance) {
        right--;
    }
    tally->left = left;
    tally->right = right;
    tally->top = MIN(tally->top, y);
    tally->bottom = y;
    tally->differing += differing;
}

static void paint_row(const Tally *tally, int y, Image *heat_map) {
    int shift = tally->step > 1 ? 8 : 0;
    const uint16_t *a = tally->a;
    uint8_t *out = image_row(heat_map, y);
    for (int x = 0; x < tally->width; x++, a += 4, out += 3) {
        if (tally->largest[x] > tally->tolerance) {
            out[0] = 255;
            out[1] = (uint8_t)(230 - MIN(230, 3 * (tally->largest[x] >> shift)));
            out[2] = 0;
            continue;
        }
        if (tally->excused[x]) {
            memcpy(out, (uint8_t[]){0, 170, 110}, 3);
            continue;
        }
        // A quarter of the brightness, times alpha.
        uint8_t faded = (uint8_t)(((a[0] + 2 * a[1] + a[2]) >> shift) * (a[3] >> shift) >> 12);
        out[0] = out[1] = faded;
        out[2] = (uint8_t)(faded + (tally->ignored[x] ? 96 : 0));
    }
}

static void compare_rows(Tally *tally, const Image *a, const Image *b, const CompareRules *rules,
                         Image *heat_map) {
    size_t width = (size_t)a->width;
    tally->a = memory_zeroed(width, 4 * sizeof *tally->a);
    tally->b = memory_zeroed(width, 4 * sizeof *tally->b);
    tally->ignored = memory_zeroed(width, sizeof *tally->ignored);
    tally->excused = memory_zeroed(width, sizeof *tally->excused);
    tally->largest = memory_zeroed(width, sizeof *tally->largest);
    for (int y = 0; y < a->height; y++) {
        if (!heat_map && !a->is_float && a->channels == b->channels &&
            memcmp(image_row(a, y), image_row(b, y), image_row_size(a)) == 0) {
            continue;
        }
        mark_ignored(rules, a->width, y, tally->ignored);
        if (a->is_float) {
            measure_float_row(tally, (void *)image_row(a, y), (void *)image_row(b, y));
        } else {
            load_row(a, y, tally->a);
            load_row(b, y, tally->b);
            measure_row(tally);
        }
        if (rules->allowance.shift > 0 && !a->is_float) {
            excuse_row(tally, &(Shift){a, b, rules->allowance.shift, tally->tolerance}, y);
        }
        count_row(tally, y);
        if (heat_map) {
            paint_row(tally, y, heat_map);
        }
    }
    free(tally->largest);
    free(tally->excused);
    free(tally->ignored);
    free(tally->b);
    free(tally->a);
}

static void conclude(const Tally *tally, const CompareRules *rules, Comparison *result) {
    result->differing = tally->differing;
    result->excused = tally->excused_count;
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
    double allowed = rules->allowance.max_is_percent
                         ? rules->allowance.max_pixels * (double)result->compared / 100 + 1e-6
                         : rules->allowance.max_pixels;
    result->matches = (double)tally->differing <= allowed;
}

bool allowance_parse_max_pixels(Allowance *allowance, const char *text) {
    char *end;
    allowance->has_max_pixels = true;
    allowance->max_pixels = strtod(text, &end);
    allowance->max_is_percent = strcmp(end, "%") == 0;
    if (end == text || strspn(text, allowance->max_is_percent ? "0123456789." : "0123456789") !=
                           (size_t)(end - text)) {
        return false;
    }
    return allowance->max_is_percent ? allowance->max_pixels <= 100 : *end == '\0';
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

static bool exceeds_bytes(const Image *image) {
    const float *samples = image->samples;
    bool exceeds = false;
    for (size_t i = 0, count = image_size(image) / sizeof *samples; image->is_float && i < count;
         i++) {
        exceeds |= !(samples[i] > -0.002F && samples[i] < 1.002F);
    }
    return exceeds;
}

Comparison image_compare(Image *a, Image *b, const CompareRules *rules, Image *heat_map) {
    if (a->width != b->width || a->height != b->height) {
        return (Comparison){.widths = {a->width, b->width}, .heights = {a->height, b->height}};
    }
    bool clips = a->is_float != b->is_float && (exceeds_bytes(a) || exceeds_bytes(b));
    if (image_sample_type(a) != image_sample_type(b)) {
        image_narrow(a);
        image_narrow(b);
    }
    if (heat_map) {
        *heat_map = (Image){.width = a->width, .height = a->height, .channels = 3};
        image_allocate(heat_map);
    }
    static const int steps[] = {[SAMPLE_U8] = 1, [SAMPLE_U16] = 257, [SAMPLE_FLOAT] = 256};
    int step = steps[image_sample_type(a)];
    Tally tally = {.width = a->width,
                   .step = step,
                   .tolerance = rules->allowance.tolerance * step,
                   .left = a->width,
                   .top = a->height};
    compare_rows(&tally, a, b, rules, heat_map);
    Comparison result = comparison_of_equals(a, rules);
    conclude(&tally, rules, &result);
    result.clips = clips;
    result.lacks_shift = a->is_float && rules->allowance.shift > 0;
    return result;
}

double comparison_share(const Comparison *comparison) {
    return (double)comparison->differing / (double)MAX(comparison->compared, 1);
}

void comparison_warn(const Comparison *comparison, const char *file, Diagnostics *diagnostics) {
    if (comparison->lacks_shift) {
        diagnostics_warning(diagnostics, file, "a shift excuses nothing between images of floats");
    }
    if (comparison->clips) {
        diagnostics_warning(diagnostics, file,
                            "only one image has floats, so its values outside 0..1 are clamped");
        diagnostics_hint(diagnostics, "to compare those too, write both as .exr");
    }
    if (comparison->viewing[0]) {
        diagnostics_warning(diagnostics, file, "viewers may show the two differently: %s",
                            comparison->viewing);
        diagnostics_hint(diagnostics, "the samples are compared as they are stored");
    }
    if (comparison->same_size && comparison->compared == 0) {
        diagnostics_warning(diagnostics, file,
                            "the whole %dx%d image is ignored, so any image would match",
                            comparison->widths[0], comparison->heights[0]);
        diagnostics_hint(diagnostics, "a region is X, Y, width and height, from the top left");
    }
}

void comparison_describe(const Comparison *comparison, Buffer *out) {
    if (comparison->matches && comparison->pictures > 1) {
        buffer_printf(out, "all %zu pictures; at worst, ", comparison->pictures);
    }
    if (comparison->part[0]) {
        buffer_printf(out, "%s: ", comparison->part);
    }
    if (comparison->cause[0]) {
        buffer_append_text(out, comparison->cause);
        return;
    }
    if (!comparison->same_size) {
        buffer_printf(out, "sizes differ: %dx%d against %dx%d", comparison->widths[0],
                      comparison->heights[0], comparison->widths[1], comparison->heights[1]);
        return;
    }
    buffer_printf(out, "%zu of %zu pixels differ (%.4g%%), worst difference %d",
                  comparison->differing, comparison->compared, 100 * comparison_share(comparison),
                  comparison->worst);
    if (comparison->differing > 0) {
        Region bounds = comparison->bounds;
        buffer_printf(out, ", bounding box %d,%d,%d,%d", bounds.x, bounds.y, bounds.width,
                      bounds.height);
    }
    if (comparison->excused > 0) {
        buffer_printf(out, ", %zu more excused as shifted", comparison->excused);
    }
    if (isfinite(comparison->psnr)) {
        buffer_printf(out, ", PSNR %.2f dB", comparison->psnr);
    }
}

void comparison_to_json(const Comparison *comparison, Json *json) {
    json_write_bool(json, "match", comparison->matches);
    json_write_string(json, "part", comparison->part[0] ? comparison->part : NULL);
    json_write_string(json, "cause", comparison->cause[0] ? comparison->cause : NULL);
    json_begin_array(json, "sizes");
    for (int i = 0; i < 2; i++) {
        float size[] = {(float)comparison->widths[i], (float)comparison->heights[i]};
        json_write_numbers(json, NULL, size, 2);
    }
    json_end_array(json);
    if (!comparison->same_size) {
        return;
    }
    json_write_number(json, "compared_pixels", (double)comparison->compared);
    json_write_number(json, "differing_pixels", (double)comparison->differing);
    json_write_number(json, "excused_pixels", (double)comparison->excused);
    json_write_number(json, "share", comparison_share(comparison));
    json_write_number(json, "worst_difference", comparison->worst);
    if (comparison->differing > 0) {
        json_begin_object(json, "bounding_box");
        json_write_number(json, "x", comparison->bounds.x);
        json_write_number(json, "y", comparison->bounds.y);
        json_write_number(json, "width", comparison->bounds.width);
        json_write_number(json, "height", comparison->bounds.height);
        json_end_object(json);
    } else {
        json_write_string(json, "bounding_box", NULL);
    }
    json_write_number(json, "psnr", comparison->psnr);
}
