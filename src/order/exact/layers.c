#include "order/exact/layers.h"

#include <stdatomic.h>

#include "base/threads.h"
#include "image/sampling.h"
#include "order/exact/records.h"

typedef struct {
    int x, y; // on screen
    float coverage_threshold;
} Spot;

static float sample_slot(const Scene *scene, const Material *material, Slot slot, float uv[3][2],
                         int channel) {
    if (material->textures[slot] == NO_INDEX) {
        return 1;
    }
    const BoundTexture *texture = &scene->textures.items[material->textures[slot]];
    // `check` has drawn no canvas.
    return texture->texture ? texture_sample(texture->texture, &texture->sampler, uv, channel) : 1;
}

static float sample_map(const Scene *scene, const Material *material, MapKind kind,
                        float uvs[UV_COUNT][3][2], int channel) {
    if (!material->placed_maps) {
        return sample_slot(scene, material, (Slot)kind, uvs[kind], channel);
    }
    const Map *map = &material->placed_maps->maps[kind];
    float placed[3][2];
    for (int i = 0; i < 6; i++) {
        const float *row = map->from_uv[i % 2];
        const float *uv = uvs[map->uv_set][i / 2];
        placed[i / 2][i % 2] = row[0] * uv[0] + row[1] * uv[1] + (i < 2 ? row[2] : 0);
    }
    return material->map_slots[kind]
               ? sample_slot(scene, material, material->map_slots[kind] - 1U, placed, channel)
               : 1;
}

static float mask_at(const DrawOrder *order, const Material *material, Spot spot) {
    float width = (float)order->view.width;
    float height = (float)order->view.height;
    float uv[3][2] = {{((float)spot.x + 0.5F) / width, 1 - ((float)spot.y + 0.5F) / height},
                      {1 / width, 0},
                      {0, 1 / height}};
    float alpha = sample_slot(order->scene, material, SLOT_MASK, uv, 3);
    return material->limits.invert_mask ? 1 - alpha : alpha;
}

// Follows shaders/headlight.glsl and blend.frag, for alpha alone.
static bool survives(const DrawOrder *order, uint32_t face, const Material *material, Spot spot) {
    if (!limits_allow(&material->limits, spot.x, order->view.height - 1 - spot.y)) {
        return false;
    }
    if (!material_may_discard(material) || material_is_unforeseeable(material)) {
        return true;
    }
    const Shading *shading = &material->shading;
    float uvs[UV_COUNT][3][2];
    float alpha = record_alpha_and_uvs(order, face, spot.x, spot.y, uvs);
    alpha =
        material->coloring->shape_alpha ? material->coloring->shape_alpha(alpha, uvs[0][0]) : alpha;
    alpha *= sample_map(order->scene, material, MAP_COLOR, uvs, 3);
    if (shading->transmission == 0) {
        alpha *= sample_map(order->scene, material, MAP_AMOUNT, uvs, 0);
    }
    if (alpha < shading->cutoff) {
        return false;
    }
    float mask = mask_at(order, material, spot);
    alpha = (shading->solid ? 1 : alpha) * (shading->active ? shading->tint[3] : 1) * mask;
    return mask > 0 && alpha >= material->discard &&
           (material->method != METHOD_COVERAGE || alpha >= spot.coverage_threshold);
}

// Counts from the nearest, up to `most`. `first` gets the position of the last one counted.
static size_t count_from_front(const DrawOrder *order, const Stacks *stacks, int pixel,
                               float coverage_threshold, size_t most, bool only_certain,
                               size_t *first) {
    Spot spot = {stacks->region.x + pixel % TILE_SIZE, stacks->region.y + pixel / TILE_SIZE,
                 coverage_threshold};
    size_t count = 0;
    for (*first = stacks->starts[pixel + 1]; *first > stacks->starts[pixel] && count < most;
         --*first) {
        uint32_t face = stacks->faces.items[stacks->layers.items[*first - 1]];
        const Material *material = shape_material(order->scene, face_shape(order, face));
        bool is_left_open =
            material_is_unforeseeable(material) && (only_certain || material->opaque);
        if (!is_left_open && survives(order, face, material, spot)) {
            if (material->opaque && material->limits.masked_channels == 0) {
                *first = stacks->starts[pixel];
                break;
            }
            count += !material->opaque;
        }
    }
    return count;
}

size_t layers_first_kept(const DrawOrder *order, const Stacks *stacks, int pixel, int sample,
                         int sample_count) {
    size_t first = stacks->starts[pixel];
    size_t most = (size_t)order->scene->settings.peel;
    if (stacks->starts[pixel + 1] - first > most) {
        count_from_front(order, stacks, pixel, coverage_threshold(sample, sample_count), most, true,
                         &first);
    }
    return first;
}

void layers_peel(const DrawOrder *order, Stacks *stacks, int sample, int sample_count) {
    uint32_t *layers = stacks->layers.items;
    uint32_t kept = 0;
    for (int pixel = 0; pixel < TILE_PIXELS; pixel++) {
        size_t first = layers_first_kept(order, stacks, pixel, sample, sample_count);
        size_t start = stacks->starts[pixel];
        stacks->starts[pixel] = kept;
        for (size_t i = start; i < stacks->starts[pixel + 1]; i++) {
            if (i >= first ||
                shape_material(order->scene, face_shape(order, stacks->faces.items[layers[i]]))
                    ->opaque) {
                layers[kept++] = layers[i];
            }
        }
    }
    stacks->layers.count = stacks->starts[TILE_PIXELS] = kept;
}

// Each strand takes every STRANDS-th tile.
enum { STRANDS = 16 };

typedef struct {
    const DrawOrder *order;
    const SamplePattern *samples;
    uint32_t *counts; // or NULL, to mark the deep tiles
    atomic_bool overflows;
} Census;

// Returns the most that it met.
static size_t count_tile(const Census *census, Stacks *stacks, size_t tile, size_t most) {
    const DrawOrder *order = census->order;
    size_t deepest = 0;
    for (int sample = 0; sample < census->samples->count && deepest < most; sample++) {
        float threshold = coverage_threshold(sample, census->samples->count);
        stacks_build(stacks, order, tile, census->samples->positions[sample]);
        for (int pixel = 0; pixel < TILE_PIXELS; pixel++) {
            size_t first;
            size_t count = count_from_front(order, stacks, pixel, threshold, most, false, &first);
            deepest = MAX(deepest, count);
            if (census->counts && count > 0) {
                int row = order->view.height - 1 - stacks->region.y - pixel / TILE_SIZE;
                uint32_t *held =
                    &census->counts[row * order->view.width + stacks->region.x + pixel % TILE_SIZE];
                *held = MAX(*held, (uint32_t)count);
            }
        }
    }
    return deepest;
}

static void count_strand(void *context, size_t strand) {
    Census *census = context;
    const Arrangement *arrangement = &census->order->arrangement;
    size_t kept = (size_t)census->order->scene->settings.peel;
    Stacks stacks = {0};
    for (size_t i = strand; i < arrangement->tiles.count; i += STRANDS) {
        Tile *tile = &arrangement->tiles.items[i];
        if (census->counts && tile->count > 0) {
            count_tile(census, &stacks, i, SIZE_MAX);
        } else if (!census->counts && !tile->tangled && tile->count > kept) {
            tile->tangled = count_tile(census, &stacks, i, kept + 1) > kept;
        }
        if (census->order->peels_while_drawing && tile->count > MAX(kept, MOST_COUNTED_LAYERS) &&
            count_tile(census, &stacks, i, SIZE_MAX) > MAX(kept, MOST_COUNTED_LAYERS)) {
            census->overflows = true;
        }
    }
    stacks_finish(&stacks);
}

bool layers_tangle_deep_tiles(DrawOrder *order, const SamplePattern *samples) {
    for (size_t i = 0; i < order->scene->materials.count; i++) {
        order->peels_while_drawing |= material_is_unforeseeable(&order->scene->materials.items[i]);
    }
    Census census = {.order = order, .samples = samples};
    parallel_for(STRANDS, processor_count(), count_strand, &census);
    order->peels_while_drawing &= order->scene->settings.peel < MOST_COUNTED_LAYERS;
    return !census.overflows;
}

void layers_count_each_pixel(const DrawOrder *order, const SamplePattern *samples,
                             uint32_t *counts) {
    Census census = {.order = order, .samples = samples};
    census.counts = counts;
    parallel_for(STRANDS, processor_count(), count_strand, &census);
}
