// A scene in, what to draw and in which order out. Read-only once built.
#pragma once

#include "order/exact/arrangement.h"

typedef struct {
    const Scene *scene; // borrowed
    View view;
    PartArray parts; // drawn whole, in this order
    // With `sort weighted`, the parts from here on are accumulated. Otherwise their count.
    size_t first_weighted;
    // With `sort exact`, the tiles where `parts` would be wrong: they are drawn as layers instead.
    IndexArray tangled_tiles;
    double tangled_fragments; // an estimate, for one sample
    Arrangement arrangement;
} DrawOrder;

// Whether whole parts are drawn that must be kept out of tangled tiles.
static inline bool draw_order_needs_mask(const DrawOrder *order) {
    return order->tangled_tiles.count > 0 && order->parts.count > 0;
}

// Fails only when `sort exact` would pass a limit on its work. Finish the order either way.
bool draw_order_init(DrawOrder *order, const Scene *scene, Diagnostics *diagnostics);
void draw_order_finish(DrawOrder *order);
