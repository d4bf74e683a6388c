// All that `light physical` looks up, in one float texture, so that it takes one sampler: an
// environment at each roughness, its irradiance, a white texel, and the table of albedos.
#pragma once

#include "image/texture.h"

// Each is an equirectangular image with a border of one texel, but for the last two.
enum {
    ROUGHNESS_STEPS = 10,
    CHART_MIRROR = 0, // and then one for each step
    CHART_IRRADIANCE = ROUGHNESS_STEPS + 1,
    CHART_WHITE,
    CHART_ALBEDOS,
    CHART_COUNT
};

// The table has the square root of n.v across, and roughness down, both from 0 to 1. A texel has
// GGX's directional albedo as a factor of f0 and one of f90, and then sheen's.
enum { ALBEDO_TABLE_SIDE = 32 };

// man/blendrender-scene.5 states the last.
enum { NARROWEST_MIRROR = 512, WIDEST_MIRROR = 2048 };

typedef struct {
    int width, height;
    Region charts[CHART_COUNT]; // without their borders
} AtlasLayout;

// For an environment of that width.
AtlasLayout atlas_layout(int source_width);
// Of an atlas that has been made.
AtlasLayout atlas_layout_of(const TextureLevel *atlas);

// `source` is in linear light. The table is left 0. Uses every processor, and gives the
// same on any.
TextureLevel atlas_filter(const Texture *source);

static inline float *atlas_texel(const TextureLevel *atlas, int x, int y) {
    return (float *)atlas->texels + 4 * ((ptrdiff_t)y * atlas->width + x);
}
