// A sample's layers are its transparent fragments that are neither dropped nor behind an opaque
// one: what depth peeling needs a pass for. One that a user's shader may drop is taken for a layer
// in a census, and is left for drawing to settle in a stack.
#pragma once

#include "order/exact/stacks.h"

// The position in the pixel's stack of the farthest fragment that `sort peel` keeps, if it is
// transparent. Opaque ones are all kept. `sample` is a number among `sample_count`.
size_t layers_first_kept(const DrawOrder *order, const Stacks *stacks, int pixel, int sample,
                         int sample_count);
// Takes the others out of the stacks.
void layers_peel(const DrawOrder *order, Stacks *stacks, int sample, int sample_count);
// Marks the tiles where that takes out any. False when drawing would have too many to count.
bool layers_tangle_deep_tiles(DrawOrder *order, const SamplePattern *samples);

void layers_count_each_pixel(const DrawOrder *order, const SamplePattern *samples,
                             uint32_t *counts);
