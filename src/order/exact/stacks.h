// For each pixel of a tile, the faces that cover one of its samples, farthest first.
#pragma once

#include "order/draw_order.h"

// Zeroed is ready for use, and it is reused from tile to tile.
typedef struct {
    bool keep_hidden; // else what lies behind a face that hides it is left out

    Region region;
    IndexArray faces; // those in any stack, in canonical order
    // Pixel (x, y) of the tile is p = y * TILE_SIZE + x. Its stack is layers[starts[p]] up to
    // layers[starts[p + 1]], as positions in `faces`.
    IndexArray layers;
    uint32_t starts[TILE_PIXELS + 1];

    // Scratch space.
    ARRAY(struct Run) runs[TILE_SIZE];
    ARRAY(struct Slope) slopes;
    ARRAY(int64_t) queued, active, entering;
    IndexArray renumbered;
    uint32_t face_mask;
    bool has_models, has_hiders, dropped;
} Stacks;

// `sample` is the sample's position within a pixel.
void stacks_build(Stacks *stacks, const DrawOrder *order, size_t tile, Point sample);
void stacks_finish(Stacks *stacks);
