// A scene in, what to draw and in which order out. Read-only once built.
#pragma once

#include "order/exact/arrangement.h"

typedef struct {
    const Scene *scene; // borrowed
    View view;
    PartArray parts; // drawn whole, in this order
    // With `sort weighted`, these parts are accumulated. Otherwise both are the count of parts.
    size_t first_weighted, weighted_end;

    // With `sort exact`, the tiles where `parts` would be wrong: they are drawn as layers instead.
    IndexArray tangled_tiles;
    double tangled_fragments; // an estimate, for one sample
    Arrangement arrangement;
} DrawOrder;

// Whether whole parts are drawn that must be kept out of tangled tiles.
static inline bool draw_order_needs_mask(const DrawOrder *order) {
    return order->tangled_tiles.count > 0 && order->parts.count > 0;
}

// Fails only when `sort exact` or `peel` would pass a limit on its work. Only `peel` needs the
// driver's true `samples`. Finish the order either way.
bool draw_order_init(DrawOrder *order, const Scene *scene, const SamplePattern *samples,
                     Diagnostics *diagnostics);
// Weighted parts are composited in runs of one colour mask. This is the end of the one at `start`.
size_t draw_order_weighted_run(const DrawOrder *order, size_t start);
void draw_order_finish(DrawOrder *order);
