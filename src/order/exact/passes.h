// Tangled tiles as something OpenGL can blend. A pass is a rectangle of one material with a map
// that names, for each pixel, the face to shade there; drawing the passes in turn gives every
// pixel its own order.
#pragma once

#include "order/exact/records.h"

// One pass never needs more texels of records, so it fits any driver's table and 16-bit ids.
enum { MOST_PASS_TEXELS = 65536 };

// A user's shader takes derivatives across a 2x2 block, so there a pass has one face for all of the
// block. This bit marks the pixels that only help. Such records are long enough to leave it free.
enum { HELPER_BIT = 0x8000 };

// Grown to whole blocks.
static inline Region region_in_blocks(Region region) {
    int x = region.x & ~1;
    int y = region.y & ~1;
    return (Region){x, y, (region.x + region.width - x + 1) & ~1,
                    (region.y + region.height - y + 1) & ~1};
}

typedef struct {
    uint32_t material, sample;
    Region region;         // on screen, within one tile
    uint32_t first_id;     // the map: `region` by rows; 0 is no face, n is record n - 1
    uint32_t first_record; // in texels
    uint32_t record_count;
    uint32_t record_size; // in texels
    uint32_t first_face;  // in the chunk, whose record is the first
    bool is_packed;       // so its records are shades
} Pass;

// The shades of one material; see packing.h.
typedef struct {
    uint32_t material, first, end;
} ShadeRun;

// Passes with the data that they refer to. Zeroed is empty.
typedef struct {
    ARRAY(Pass) passes;
    ARRAY(uint16_t) ids;
    ARRAY(Texel) records;
    IndexArray faces;
    ARRAY(ShadeRun) shades;
    uint32_t first_shade; // from there on, a texel of `records` has a shade's record, x and y
} PassChunk;

void pass_chunk_clear(PassChunk *chunk);
void pass_chunk_finish(PassChunk *chunk);

// Adds a pass that draws one face in one sample of one pixel.
void pass_chunk_add_fragment(PassChunk *chunk, const DrawOrder *order, uint32_t face, int x, int y,
                             uint32_t sample);
// Brings together passes of one material from different tiles, to share a draw call. Each tile's
// own passes keep their order.
void pass_chunk_group(PassChunk *chunk);

// Fills `piece` with as many passes from number `first` on as tables of `limit` texels hold, and
// returns the number of the next.
size_t pass_chunk_cut(const PassChunk *chunk, size_t first, size_t limit, PassChunk *piece);

static inline bool passes_share_tile(const Pass *a, const Pass *b) {
    return a->region.x / TILE_SIZE == b->region.x / TILE_SIZE &&
           a->region.y / TILE_SIZE == b->region.y / TILE_SIZE;
}

static inline bool passes_share_state(const Pass *a, const Pass *b) {
    return a->material == b->material && a->sample == b->sample;
}
