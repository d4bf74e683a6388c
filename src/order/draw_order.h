// What to draw, and in which order. Read-only once built.
#pragma once

#include "order/exact/arrangement.h"

// What a stencil buffer can count.
enum { MOST_COUNTED_LAYERS = 255 };

typedef struct {
    const Scene *scene; // borrowed
    View view;
    PartArray parts; // drawn whole, in this order
    // With `sort weighted`, these parts are accumulated. Otherwise both are the count of parts.
    size_t first_weighted, weighted_end;

    // With `sort exact`, the tiles where `parts` would be wrong: they are drawn as layers instead.
    IndexArray tangled_tiles;
    double tangled_fragments; // an estimate, for one sample
    // With `sort peel`, a shader decides which fragments are layers, so drawing must count them.
    bool peels_while_drawing;
    Arrangement arrangement;
} DrawOrder;

// Whether whole parts are drawn that must be kept out of tangled tiles.
static inline bool draw_order_needs_mask(const DrawOrder *order) {
    return order->tangled_tiles.count > 0 && order->parts.count > 0;
}
