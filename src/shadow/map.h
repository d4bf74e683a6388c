// The share of the light that arrives at each face in each pixel, as a texture for
// shaders/shadow.glsl. Its texels count along rows of SHADOW_MAP_WIDTH. First comes one for each
// pixel, with the column and row where the pixel's faces start, and their count. A face's texel has
// its share of red, green and blue, and its depth.
#pragma once

#include "base/stats.h"
#include "order/samples.h"

// For a scene that has shadows, with a cache from caster_cache_create(). The result is the same
// with any number of threads.
bool scene_make_shadow_map(Scene *scene, Cache *cache, const SamplePattern *samples, Stats *stats,
                           Diagnostics *diagnostics);
