// Gaussian splats as a model holds them, in its own coordinates.
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "base/transform.h"

// man/blendrender-scene.5 states it.
enum { MAX_SPLATS = 12500000 };
enum { MOST_HARMONICS = 15 };

typedef struct {
    float centre[3];
    float scale[3];    // one sigma along each of its axes
    float rotation[4]; // w x y z, of length 1
    float color[3];    // from the harmonic of degree 0, with 0.5 added
    float opacity;     // 0 for one that is left out, which so keeps the numbers of the others
} Splat;

typedef struct Splats {
    size_t count;
    Splat *items;
    size_t harmonic_count; // past degree 0: 0, 3, 8 or 15
    // Sets of that many, each red, green and blue, as half floats. They would else be most of the
    // memory.
    uint16_t *harmonics;
    uint16_t *set_numbers; // for each splat; NULL if each has its own set
    bool is_antialiased, is_linear;
    size_t framed_count; // of the primitive's positions, which outline the bulk of the splats
} Splats;

// From the unit sphere to the splat's ellipsoid of one sigma, about its centre.
static inline Transform splat_axes(const Splat *splat) {
    double w = splat->rotation[0];
    double x = splat->rotation[1];
    double y = splat->rotation[2];
    double z = splat->rotation[3];
    return (Transform){.axes = {vector_scale((Vector){1 - 2 * (y * y + z * z), 2 * (x * y + w * z),
                                                      2 * (x * z - w * y)},
                                             splat->scale[0]),
                                vector_scale((Vector){2 * (x * y - w * z), 1 - 2 * (x * x + z * z),
                                                      2 * (y * z + w * x)},
                                             splat->scale[1]),
                                vector_scale((Vector){2 * (x * z + w * y), 2 * (y * z - w * x),
                                                      1 - 2 * (x * x + y * y)},
                                             splat->scale[2])}};
}

static inline size_t harmonics_of_degree(size_t degree) {
    return (degree + 1) * (degree + 1) - 1;
}

// Of a finite value. One too small for a normal half float becomes 0.
static inline uint16_t half_from_float(float value) {
    float size = fabsf(value) < 65504 ? fabsf(value) : 65504;
    uint32_t bits;
    memcpy(&bits, &size, sizeof bits);
    uint32_t rebiased = size < 0x1p-14F ? 0 : (bits - (112U << 23) + 0x1000) >> 13;
    return (uint16_t)(rebiased | (value < 0 ? 0x8000U : 0));
}

static inline float float_from_half(uint16_t half) {
    uint32_t bits = (uint32_t)(half & 0x8000) << 16 | (uint32_t)(half & 0x7FFF) << 13;
    float value;
    memcpy(&value, &bits, sizeof value);
    return value * 0x1p112F;
}
