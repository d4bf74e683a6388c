// A sample's layers are its transparent fragments that are neither dropped nor behind an opaque
// one: what depth peeling needs a pass for.
#pragma once

#include "order/exact/stacks.h"

// The position in the pixel's stack of the farthest fragment that `sort peel` keeps, if it is
// transparent. Opaque ones are all kept. `sample` is a number among `sample_count`.
size_t layers_first_kept(const DrawOrder *order, const Stacks *stacks, int pixel, int sample,
                         int sample_count);
// Takes the others out of the stacks.
void layers_peel(const DrawOrder *order, Stacks *stacks, int sample, int sample_count);
// Marks the tiles where that takes out any.
void layers_tangle_deep_tiles(DrawOrder *order, const SamplePattern *samples);

void layers_count_each_pixel(const DrawOrder *order, const SamplePattern *samples,
                             uint32_t *counts);
