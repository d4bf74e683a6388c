#include "image/resolve.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "image/srgb.h"

// Pixels converted at a time: small enough for the stack and the first-level cache.
enum { RUN = 256 };

// Rounding in an 8-bit framebuffer alone can put colour this far above alpha.
static const float ROUNDING_SLACK = 2.5F / 255;

static inline float half_to_float(uint16_t half) {
    // Shifted into a float's fields the value is 2^112 too small, subnormals included. Infinity
    // comes out as 65536, which clamps alike.
    uint32_t bits = (uint32_t)(half & 0x8000) << 16 | (uint32_t)(half & 0x7FFF) << 13;
    float value;
    memcpy(&value, &bits, sizeof value);
    return value * 0x1p112F;
}

static void load_floats(const ResolveRules *rules, const void *pixels, size_t count, float *out) {
    const uint8_t *bytes = pixels;
    const uint16_t *words = pixels;
    const float *decoded = rules->linear && rules->type == SAMPLE_U8 ? srgb_decode_table() : NULL;
    switch (rules->type) {
    case SAMPLE_U8:
        for (size_t i = 0; i < 4 * count; i++) {
            out[i] =
                decoded && i % 4 != 3 ? decoded[(size_t)bytes[i] * 257] : (float)bytes[i] / 255;
        }
        break;
    case SAMPLE_U16:
        for (size_t i = 0; i < 4 * count; i++) {
            out[i] = (float)words[i] / UINT16_MAX;
        }
        break;
    case SAMPLE_HALF:
        for (size_t i = 0; i < 4 * count; i++) {
            out[i] = half_to_float(words[i]);
        }
        break;
    case SAMPLE_FLOAT:
        memcpy(out, pixels, 4 * count * sizeof *out);
        break;
    }
    for (float *pixel = out; rules->backed && pixel < out + 4 * count; pixel += 4) {
        for (int channel = 0; channel < 3; channel++) {
            pixel[channel] = MAX(pixel[channel] - (1 - pixel[3]), 0);
        }
    }
}

static inline float unit_interval(float value) {
    return value > 0 ? MIN(value, 1) : 0;
}

static size_t unpremultiply(float *pixels, size_t count) {
    size_t clipped = 0;
    for (float *pixel = pixels; pixel < pixels + 4 * count; pixel += 4) {
        float alpha = unit_interval(pixel[3]);
        float brightest = MAX(MAX(pixel[0], pixel[1]), pixel[2]);
        clipped += unit_interval(brightest) > alpha + ROUNDING_SLACK;
        float scale = alpha > 0 ? 1 / alpha : 0;
        for (int channel = 0; channel < 3; channel++) {
            pixel[channel] *= scale;
        }
    }
    return clipped;
}

static size_t resolve_through_floats(const ResolveRules *rules, const void *pixels, size_t count,
                                     uint8_t *rgba) {
    float values[4 * RUN] = {0};
    load_floats(rules, pixels, count, values);
    size_t clipped = rules->unpremultiply ? unpremultiply(values, count) : 0;
    for (size_t i = 0; i < 4 * count; i++) {
        rgba[i] = quantize(values[i]);
    }
    if (rules->linear) {
        const uint8_t *encoded = srgb_encode_table();
        for (size_t i = 0; i < 4 * count; i++) {
            if (i % 4 != 3) {
                rgba[i] = encoded[(int)(unit_interval(values[i]) * UINT16_MAX + 0.5F)];
            }
        }
    }
    return clipped;
}

static size_t resolve_run(const ResolveRules *rules, const void *pixels, size_t count,
                          uint8_t *rgba) {
    if (rules->type == SAMPLE_U8 && !rules->unpremultiply) {
        memcpy(rgba, pixels, 4 * count);
        return 0;
    }
    if (rules->type == SAMPLE_U16 && !rules->unpremultiply && !rules->linear) {
        const uint16_t *words = pixels;
        for (size_t i = 0; i < 4 * count; i++) {
            rgba[i] = narrow_sample(words[i]);
        }
        return 0;
    }
    // Much of most images is background.
    size_t size = 4 * sample_size(rules->type);
    if (memcmp(pixels, (const uint8_t *)pixels + size, (count - 1) * size) == 0) {
        size_t clipped = resolve_through_floats(rules, pixels, 1, rgba);
        uint32_t first;
        memcpy(&first, rgba, sizeof first);
        for (size_t i = 1; i < count; i++) {
            memcpy(rgba + 4 * i, &first, sizeof first);
        }
        return clipped * count;
    }
    return resolve_through_floats(rules, pixels, count, rgba);
}

static void drop_alpha(const uint8_t *rgba, size_t count, uint8_t *rgb) {
    // One four-byte move a pixel; the next pixel overwrites the stray byte.
    for (size_t i = 0; i + 1 < count; i++) {
        memcpy(rgb + 3 * i, rgba + 4 * i, 4);
    }
    memcpy(rgb + 3 * (count - 1), rgba + 4 * (count - 1), 3);
}

size_t resolve_pixels(const ResolveRules *rules, const void *pixels, size_t count, uint8_t *out) {
    size_t clipped = 0;
    for (size_t start = 0; start < count; start += RUN) {
        size_t run = MIN(count - start, RUN);
        const uint8_t *source = (const uint8_t *)pixels + start * 4 * sample_size(rules->type);
        if (rules->keep_alpha) {
            clipped += resolve_run(rules, source, run, out + 4 * start);
        } else {
            uint8_t rgba[4 * RUN];
            clipped += resolve_run(rules, source, run, rgba);
            drop_alpha(rgba, run, out + 3 * start);
        }
    }
    return clipped;
}

size_t resolve_to_words(const ResolveRules *rules, const void *pixels, size_t count,
                        uint16_t *out) {
    size_t clipped = 0;
    for (size_t start = 0; start < count; start += RUN) {
        float values[4 * RUN] = {0};
        size_t run = MIN(count - start, RUN);
        load_floats(rules, (const uint8_t *)pixels + start * 4 * sample_size(rules->type), run,
                    values);
        clipped += rules->unpremultiply ? unpremultiply(values, run) : 0;
        for (size_t i = 0; i < 4 * run; i++) {
            float value = i % 4 == 3 && !rules->keep_alpha ? 1 : unit_interval(values[i]);
            *out++ =
                (uint16_t)((rules->linear && i % 4 != 3 ? srgb_encode(value) : value) * UINT16_MAX +
                           0.5F);
        }
    }
    return clipped;
}

void resolve_as_stored(const ResolveRules *rules, const void *pixels, size_t count, float *out) {
    enum { HALF_EXPONENT = 0x7C00, HALF_FRACTION = 0x3FF };
    const uint16_t *halves = pixels;
    load_floats(rules, pixels, count, out);
    for (size_t i = 0; i < 4 * count; i++) {
        if (i % 4 == 3 && !rules->keep_alpha) {
            out[i] = 1;
        } else if (rules->type == SAMPLE_HALF && (halves[i] & HALF_EXPONENT) == HALF_EXPONENT) {
            out[i] *= halves[i] & HALF_FRACTION ? NAN : INFINITY;
        }
    }
}

size_t resolve_to_floats(const ResolveRules *rules, const void *pixels, size_t count, float *out) {
    load_floats(rules, pixels, count, out);
    size_t clipped = rules->unpremultiply ? unpremultiply(out, count) : 0;
    bool unbounded = rules->type == SAMPLE_HALF || rules->type == SAMPLE_FLOAT;
    for (size_t i = 0; i < 4 * count; i++) {
        float finite = out[i] > -1e30F ? MIN(out[i], 1e30F) : 0;
        out[i] = i % 4 == 3 && !rules->keep_alpha ? 1 : unbounded ? finite : unit_interval(finite);
    }
    return unbounded ? 0 : clipped;
}
