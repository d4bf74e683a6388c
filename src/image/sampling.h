// Texture filtering on the CPU. It only predicts which fragments a threshold will drop, for
// counting layers; every pixel comes from the driver's own filtering.
#pragma once

#include "image/sampler.h"
#include "image/texture.h"

// `uv` has the coordinates, and then their change over a pixel along x and along y.
float texture_sample(const Texture *texture, const Sampler *sampler, float uv[3][2], int channel);
