#include "order/exact/packing.h"

#include "base/key_sort.h"

// In a deeper stack a shade may be computed again.
enum { MOST_LOOKS = 16 };
// What fits any driver's table, since a packed chunk cannot be cut.
enum { MOST_TEXELS = 1 << 20 };

typedef struct {
    uint32_t face;
    uint16_t earlier; // the pixel's shade before this one
} Link;

// The shades of one material in one tile, by ids from 1.
typedef struct {
    const Pass *opener;
    uint32_t first_shade;
    ARRAY(Link) links;
    uint16_t latest[TILE_PIXELS];
} Known;

static uint16_t find_or_add(PassChunk *chunk, Known *known, const Pass *pass, uint32_t id, int x,
                            int y) {
    uint32_t face = chunk->faces.items[pass->first_face + id - 1];
    uint16_t *latest = &known->latest[y % TILE_SIZE * TILE_SIZE + x % TILE_SIZE];
    uint16_t shade = *latest;
    for (int looks = 0; shade > 0 && looks < MOST_LOOKS; looks++) {
        if (known->links.items[shade - 1].face == face) {
            return shade;
        }
        shade = known->links.items[shade - 1].earlier;
    }
    array_push(&known->links, (Link){face, *latest});
    uint32_t record = pass->first_record + (id - 1) * pass->record_size;
    array_push(&chunk->records, (Texel){{(float)record, (float)x, (float)y, 0}});
    return *latest = (uint16_t)known->links.count;
}

static void pack_pass(PassChunk *chunk, Known *known, Pass *pass) {
    uint32_t shade_count = (uint32_t)chunk->records.count - chunk->first_shade;
    bool is_new_material = !known->opener || known->opener->material != pass->material;
    if (is_new_material) {
        array_push(&chunk->shades, (ShadeRun){pass->material, shade_count, shade_count});
    }
    if (is_new_material || !passes_share_tile(known->opener, pass) ||
        known->links.count + TILE_PIXELS > UINT16_MAX) {
        known->opener = pass;
        known->first_shade = shade_count;
        known->links.count = 0;
        memset(known->latest, 0, sizeof known->latest);
    }
    uint16_t *id = chunk->ids.items + pass->first_id;
    for (int y = pass->region.y; y < pass->region.y + pass->region.height; y++) {
        for (int x = pass->region.x; x < pass->region.x + pass->region.width; x++, id++) {
            *id = *id > 0 ? find_or_add(chunk, known, pass, *id, x, y) : 0;
        }
    }
    chunk->shades.items[chunk->shades.count - 1].end =
        (uint32_t)chunk->records.count - chunk->first_shade;
    pass->is_packed = true;
    pass->first_record = known->first_shade;
    pass->record_size = 1;
}

void pass_chunk_pack(PassChunk *chunk, const Scene *scene) {
    if (chunk->records.count + chunk->ids.count > MOST_TEXELS) {
        return;
    }
    ARRAY(Keyed) packable = {0};
    for (uint32_t i = 0; i < chunk->passes.count; i++) {
        uint32_t material = chunk->passes.items[i].material;
        if (material_is_packable(scene, &scene->materials.items[material])) {
            array_push(&packable, (Keyed){.key = material, .index = i});
        }
    }
    key_sort(packable.items, packable.count);
    chunk->first_shade = (uint32_t)chunk->records.count;
    Known known = {0};
    array_reserve(&known.links, TILE_PIXELS);
    for (size_t i = 0; i < packable.count; i++) {
        pack_pass(chunk, &known, &chunk->passes.items[packable.items[i].index]);
    }
    array_finish(&known.links);
    array_finish(&packable);
}
