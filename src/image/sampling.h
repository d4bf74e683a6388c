// Texture filtering on the CPU. It predicts which fragments a threshold will drop, for counting
// layers, and tells what a shape lets through of a shadow's ray. Every pixel's colour comes from
// the driver's own filtering.
#pragma once

#include "image/sampler.h"
#include "image/texture.h"

// `uv` has the coordinates, and then their change over a pixel along x and along y.
float texture_sample(const Texture *texture, const Sampler *sampler, float uv[3][2], int channel);
// The texel of the largest level that lies at `uv`, as it is stored.
void texture_texel_at(const Texture *texture, const Sampler *sampler, const float uv[2],
                      float texel[4]);
