#include "order/exact/peeler.h"

#include "order/exact/layers.h"

// Faces that can share a pass: of one material, and not too many.
typedef struct Group {
    uint32_t material, size, record_size, first_record, first_face;
    uint32_t waiting; // pixels whose next layer is in this group
} Group;

typedef struct Label {
    uint32_t group;
    uint16_t id;
} Label;

static bool is_full(const Group *group) {
    return (group->size + 1) * group->record_size >= MOST_PASS_TEXELS;
}

static void label_faces(Peeler *peeler) {
    const Scene *scene = peeler->order->scene;
    if (!peeler->material_groups) {
        peeler->material_groups = memory_zeroed(scene->materials.count, sizeof(uint32_t));
    }
    for (size_t i = 0; i < peeler->groups.count; i++) {
        peeler->material_groups[peeler->groups.items[i].material] = 0;
    }
    peeler->groups.count = peeler->labels.count = 0;
    for (size_t i = 0; i < peeler->stacks.faces.count; i++) {
        uint32_t material = face_shape(peeler->order, peeler->stacks.faces.items[i])->material;
        material = peeler->use_stand_ins ? scene_stand_in(scene, material) : material;
        uint32_t *latest = &peeler->material_groups[material];
        if (*latest == 0 || is_full(&peeler->groups.items[*latest - 1])) {
            array_push(&peeler->groups,
                       (Group){.material = material,
                               .record_size = record_size(&scene->materials.items[material])});
            *latest = (uint32_t)peeler->groups.count;
        }
        Group *group = &peeler->groups.items[*latest - 1];
        array_push(&peeler->labels, (Label){*latest - 1, (uint16_t)++group->size});
    }
}

static inline void note_next_layer(Peeler *peeler, int pixel) {
    uint32_t cursor = peeler->cursors[pixel];
    uint32_t group = NO_INDEX;
    if (cursor < peeler->stacks.starts[pixel + 1]) {
        group = peeler->labels.items[peeler->stacks.layers.items[cursor]].group;
        peeler->groups.items[group].waiting++;
    }
    peeler->waiting[pixel] = group;
}

void peeler_start(Peeler *peeler, size_t tile, const SamplePattern *samples, int sample) {
    stacks_build(&peeler->stacks, peeler->order, tile, samples->positions[sample]);
    if (peeler->order->scene->settings.sort == SORT_PEEL) {
        layers_peel(peeler->order, &peeler->stacks, sample, samples->count);
    }
    peeler->region = tile_region(&peeler->order->arrangement, &peeler->order->view, tile);
    peeler->sample = (uint32_t)sample;
    peeler->level = 0;
    peeler->fragments_left = peeler->stacks.layers.count;
    label_faces(peeler);
    for (int pixel = 0; pixel < TILE_PIXELS; pixel++) {
        peeler->cursors[pixel] = peeler->stacks.starts[pixel];
        peeler->depths[pixel] = peeler->stacks.starts[pixel + 1] - peeler->stacks.starts[pixel];
        note_next_layer(peeler, pixel);
    }
}

static void write_records(Peeler *peeler, PassChunk *chunk) {
    for (size_t i = 0; i < peeler->groups.count; i++) {
        Group *group = &peeler->groups.items[i];
        group->first_record = (uint32_t)chunk->records.count;
        group->first_face = (uint32_t)chunk->faces.count;
        array_resize(&chunk->faces, (size_t)group->first_face + group->size);
        array_resize(&chunk->records,
                     group->first_record + (size_t)group->size * group->record_size);
    }
    for (size_t i = 0; i < peeler->labels.count; i++) {
        Label label = peeler->labels.items[i];
        const Group *group = &peeler->groups.items[label.group];
        chunk->faces.items[group->first_face + label.id - 1U] = peeler->stacks.faces.items[i];
        record_write(
            peeler->order, peeler->stacks.faces.items[i], group->material, peeler->region,
            &chunk->records.items[group->first_record + (label.id - 1U) * group->record_size]);
    }
}

// Serving the most pixels each time keeps the passes few.
static uint32_t most_wanted_group(const Peeler *peeler) {
    const Group *groups = peeler->groups.items;
    uint32_t best = 0;
    // Whichever is shorter: all the groups, or those that the pixels wait for.
    bool by_pixel = peeler->groups.count > TILE_PIXELS;
    for (uint32_t i = 0; i < MIN(peeler->groups.count, TILE_PIXELS); i++) {
        uint32_t group = by_pixel ? peeler->waiting[i] : i;
        if (group != NO_INDEX && groups[group].waiting > groups[best].waiting) {
            best = group;
        }
    }
    return best;
}

// The bounds, within the tile, of the pixels whose value is from `low` to `high`.
static Region bounds_of(const uint32_t values[TILE_PIXELS], uint32_t low, uint32_t high,
                        size_t *count) {
    uint32_t columns[TILE_SIZE] = {0};
    Region bounds = {0};
    *count = 0;
    for (int y = 0; y < TILE_SIZE; y++) {
        uint32_t in_row = 0;
        for (int x = 0; x < TILE_SIZE; x++) {
            uint32_t inside = values[y * TILE_SIZE + x] - low <= high - low;
            columns[x] |= inside;
            in_row += inside;
        }
        *count += in_row;
        if (in_row > 0) {
            bounds.y = bounds.height == 0 ? y : bounds.y;
            bounds.height = y - bounds.y + 1;
        }
    }
    for (int x = 0; x < TILE_SIZE; x++) {
        if (columns[x]) {
            bounds.x = bounds.width == 0 ? x : bounds.x;
            bounds.width = x - bounds.x + 1;
        }
    }
    return bounds;
}

// With one group nothing has to wait: each pass is the next level of every stack.
static void take_level(Peeler *peeler, Region bounds, uint16_t *ids) {
    const uint32_t *layers = peeler->stacks.layers.items;
    uint32_t level = peeler->level++;
    for (int y = bounds.y; y < bounds.y + bounds.height; y++) {
        for (int x = bounds.x; x < bounds.x + bounds.width; x++) {
            int pixel = y * TILE_SIZE + x;
            uint32_t present = level < peeler->depths[pixel] ? UINT32_MAX : 0; // a mask: no branch
            *ids++ = (uint16_t)((layers[(peeler->stacks.starts[pixel] + level) & present] + 1) &
                                present);
        }
    }
}

static void take_layer(Peeler *peeler, uint32_t group, Region bounds, uint16_t *ids) {
    peeler->groups.items[group].waiting = 0;
    const uint32_t *layers = peeler->stacks.layers.items;
    for (int y = bounds.y; y < bounds.y + bounds.height; y++) {
        for (int x = bounds.x; x < bounds.x + bounds.width; x++, ids++) {
            int pixel = y * TILE_SIZE + x;
            *ids = 0;
            if (peeler->waiting[pixel] == group) {
                *ids = peeler->labels.items[layers[peeler->cursors[pixel]++]].id;
                note_next_layer(peeler, pixel);
            }
        }
    }
}

static double nearness_of(const Peeler *peeler, uint32_t layer, int corner) {
    const Arrangement *arrangement = &peeler->order->arrangement;
    const Face *face = &arrangement->faces.items[peeler->stacks.faces.items[layer]];
    int row = corner / TILE_SIZE;
    return plane_nearness(&arrangement->planes.items[face->plane],
                          peeler->region.x + corner % TILE_SIZE + 1, peeler->region.y + row + 1);
}

// Gives the block at the pixel `corner` the farthest face that any of its pixels waits for, so that
// the others soon catch up. Returns the fragments taken.
static size_t take_block(Peeler *peeler, uint32_t group, int corner, uint16_t *ids, int width) {
    const int pixels[] = {corner, corner + 1, corner + TILE_SIZE, corner + TILE_SIZE + 1};
    uint32_t next[4];
    uint32_t chosen = NO_INDEX;
    for (int i = 0; i < 4; i++) {
        next[i] = peeler->waiting[pixels[i]] == group
                      ? peeler->stacks.layers.items[peeler->cursors[pixels[i]]]
                      : NO_INDEX;
        if (next[i] != chosen && next[i] != NO_INDEX &&
            (chosen == NO_INDEX ||
             nearness_of(peeler, next[i], corner) < nearness_of(peeler, chosen, corner))) {
            chosen = next[i];
        }
    }
    size_t taken = 0;
    uint16_t id = chosen == NO_INDEX ? 0 : peeler->labels.items[chosen].id;
    for (int i = 0; i < 4; i++) {
        ids[i / 2 * width + i % 2] = id > 0 && next[i] != chosen ? id | HELPER_BIT : id;
        if (id > 0 && next[i] == chosen) {
            peeler->cursors[pixels[i]]++;
            note_next_layer(peeler, pixels[i]);
            taken++;
        }
    }
    return taken;
}

static size_t take_blocks(Peeler *peeler, uint32_t group, Region bounds, uint16_t *ids) {
    size_t taken = 0;
    for (int y = 0; y < bounds.height; y += 2) {
        for (int x = 0; x < bounds.width; x += 2) {
            taken += take_block(peeler, group, (bounds.y + y) * TILE_SIZE + bounds.x + x,
                                &ids[y * bounds.width + x], bounds.width);
        }
    }
    peeler->groups.items[group].waiting -= (uint32_t)taken;
    return taken;
}

void peeler_fill(Peeler *peeler, PassChunk *chunk, size_t id_limit) {
    write_records(peeler, chunk);
    while (peeler->fragments_left > 0 && chunk->ids.count < id_limit) {
        uint32_t chosen = most_wanted_group(peeler);
        const Group *group = &peeler->groups.items[chosen];
        bool in_blocks = peeler->order->scene->materials.items[group->material].takes_derivatives;
        bool alone = peeler->groups.count == 1 && !in_blocks;
        size_t taken;
        Region bounds = alone ? bounds_of(peeler->depths, peeler->level + 1, UINT32_MAX, &taken)
                              : bounds_of(peeler->waiting, chosen, chosen, &taken);
        bounds = in_blocks ? region_in_blocks(bounds) : bounds;
        array_push(&chunk->passes,
                   (Pass){.material = group->material,
                          .sample = peeler->sample,
                          .region = {peeler->region.x + bounds.x, peeler->region.y + bounds.y,
                                     bounds.width, bounds.height},
                          .first_id = (uint32_t)chunk->ids.count,
                          .first_record = group->first_record,
                          .first_face = group->first_face,
                          .record_count = group->size,
                          .record_size = group->record_size});
        uint16_t *ids = array_extend(&chunk->ids, (size_t)bounds.width * (size_t)bounds.height);
        if (alone) {
            take_level(peeler, bounds, ids);
        } else if (in_blocks) {
            taken = take_blocks(peeler, chosen, bounds, ids);
        } else {
            take_layer(peeler, chosen, bounds, ids);
        }
        peeler->fragments_left -= taken;
    }
}

void peeler_finish(Peeler *peeler) {
    free(peeler->material_groups);
    array_finish(&peeler->labels);
    array_finish(&peeler->groups);
    stacks_finish(&peeler->stacks);
}
