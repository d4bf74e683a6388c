// Takes a tile's stacks apart into passes, from the farthest fragments on.
#pragma once

#include "order/exact/passes.h"
#include "order/exact/stacks.h"

// Zeroed but for the first two is ready for use, and it is reused from tile to tile.
typedef struct {
    const DrawOrder *order;
    bool use_stand_ins;
    Stacks stacks;
    Region region;
    uint32_t sample;
    size_t fragments_left;

    ARRAY(struct Group) groups;
    ARRAY(struct Label) labels;    // for each face of the stacks
    uint32_t *material_groups;     // for each material, its latest group plus 1
    uint32_t depths[TILE_PIXELS];  // of each pixel's stack
    uint32_t level;                // with one group, the layers taken so far
    uint32_t cursors[TILE_PIXELS]; // each pixel's next layer
    uint32_t waiting[TILE_PIXELS]; // the group of that layer, or NO_INDEX
} Peeler;

void peeler_start(Peeler *peeler, size_t tile, const SamplePattern *samples, int sample);
// Adds passes until the tile is done or the chunk has `id_limit` ids. Carry on in a later chunk
// while `fragments_left` is not 0.
void peeler_fill(Peeler *peeler, PassChunk *chunk, size_t id_limit);
void peeler_finish(Peeler *peeler);
