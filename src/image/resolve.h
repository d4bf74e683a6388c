// Turns a framebuffer's values into the pixels of the output.
#pragma once

#include "image/image.h"

typedef enum { SAMPLE_U8, SAMPLE_U16, SAMPLE_HALF, SAMPLE_FLOAT } SampleType;

static inline size_t sample_size(SampleType type) {
    if (type == SAMPLE_U8) {
        return 1;
    }
    return type == SAMPLE_FLOAT ? 4 : 2;
}

static inline SampleType image_sample_type(const Image *image) {
    if (image->is_float) {
        return SAMPLE_FLOAT;
    }
    return image->wide ? SAMPLE_U16 : SAMPLE_U8;
}

typedef struct {
    SampleType type;
    bool linear; // the framebuffer holds linear light; with SAMPLE_U8 it stores that as sRGB
    bool keep_alpha;
    bool unpremultiply;
    bool backed; // its colour is as seen over white, which is taken off again
} ResolveRules;

// Converts `count` RGBA pixels to RGB, or to RGBA with `keep_alpha`. Returns how many held more
// colour than their alpha can carry, which unpremultiplying clips.
size_t resolve_pixels(const ResolveRules *rules, const void *pixels, size_t count, uint8_t *out);
// The same to RGBA floats, which stay in the framebuffer's blend space and keep a float one's
// range.
size_t resolve_to_floats(const ResolveRules *rules, const void *pixels, size_t count, float *out);
// The same to 16-bit RGBA.
size_t resolve_to_words(const ResolveRules *rules, const void *pixels, size_t count, uint16_t *out);
// To RGBA floats as they are, but for any backing.
void resolve_as_stored(const ResolveRules *rules, const void *pixels, size_t count, float *out);
