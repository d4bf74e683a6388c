#include "order/exact/exact.h"

#include "order/exact/layers.h"
#include "order/exact/records.h"
#include "order/exact/untangle.h"
#include "order/part_list.h"

// The limits on work, which man/blendrender-scene.5 states.
enum { MAX_TILE_FACES = 100000000, MAX_FRAGMENTS_IN_A_TILE = 100000000 };
static const double MAX_TANGLED_FRAGMENTS = 5e9;

static bool find_first_normal(const DrawOrder *order, const PartArray *parts, Vector *normal) {
    for (size_t i = 0; i < parts->count; i++) {
        Vector corners[4];
        part_points(order->scene, parts->items[i], corners);
        *normal = facet_normal(corners);
        if (vector_length(*normal) > 0.5) {
            *normal = vector_scale(*normal, vector_dot(*normal, order->view.forward) < 0 ? -1 : 1);
            return true;
        }
    }
    return false;
}

// False when some quad does not lie across `normal`.
static bool measure_along(const DrawOrder *order, const PartArray *parts, Vector normal,
                          Keyed *keys) {
    const View *view = &order->view;
    double coplanar_slack = vector_is_axis(normal) ? ARITHMETIC_SLACK : WRITING_SLACK;
    for (uint32_t done = 0; done < parts->count; done++) {
        // From both ends, since a floor or a wall is usually written before the sprites or after.
        uint32_t i = done % 2 == 0 ? done / 2 : (uint32_t)parts->count - 1 - done / 2;
        Vector corners[4];
        part_points(order->scene, parts->items[i], corners);
        Vector centre = facet_centre(corners, 4);
        double magnitude = view_magnitude(view, centre);
        for (int corner = 0; corner < 4; corner++) {
            double tilt = vector_dot(normal, vector_subtract(corners[corner], centre));
            if (!(fabs(tilt) <= ARITHMETIC_SLACK * magnitude)) {
                return false;
            }
        }
        // In perspective, planes on opposite sides of the eye never share a pixel.
        double away = vector_dot(normal, vector_subtract(centre, view->eye));
        keys[i] = (Keyed){view->perspective ? -fabs(away) : -away, i,
                          key_slack(coplanar_slack * magnitude)};
    }
    return true;
}

static bool has_only_splats(const Scene *scene) {
    bool only = scene->splat_count > 0;
    for (size_t i = 0; only && i < scene->shapes.count; i++) {
        only = scene->shapes.items[i].screen || shape_is_splats(scene, &scene->shapes.items[i]);
    }
    return only;
}

// Sprites, splats, 2D scenes and stacks of layers cannot cross, and need only a sort.
static bool order_if_parallel(DrawOrder *order) {
    bool of_splats = order->scene->settings.sort == SORT_EXACT && has_only_splats(order->scene);
    if (order->scene->meshes.count > 0 && !of_splats) {
        return false;
    }
    PartArray parts = {0};
    list_in_file_order(order->scene, true, true, &parts);
    Keyed *keys = memory_allocate(parts.count, sizeof *keys);
    Vector normal;
    for (uint32_t i = 0; of_splats && i < parts.count; i++) {
        keys[i] = (Keyed){-part_footprint(order->scene, parts.items[i])->key, i, 0};
    }
    bool parallel =
        of_splats || parts.count == 0 ||
        (find_first_normal(order, &parts, &normal) && measure_along(order, &parts, normal, keys));
    if (parallel) {
        list_screens(order->scene, SCREEN_BACK, true, true, &order->parts);
        add_by_keys(&parts, keys, &order->parts);
        list_screens(order->scene, SCREEN_FRONT, true, true, &order->parts);
    }
    free(keys);
    array_finish(&parts);
    return parallel;
}

static bool refuse(const DrawOrder *order, const char *what, double limit,
                   Diagnostics *diagnostics) {
    const Scene *scene = order->scene;
    source_report(&scene->source, diagnostics, STATUS_BAD_INPUT,
                  scene->settings.spans[SETTING_SORT],
                  "too much work for sort %s: the limit is %.0f million %s",
                  scene->settings.sort == SORT_PEEL ? "peel" : "exact", limit / 1e6, what);
    diagnostics_hint(diagnostics,
                     "use a smaller size, fewer samples, or 'sort distance' or 'sort weighted'");
    return false;
}

// Drawing both ways costs the driver more shaders, which a fringe of plain tiles does not repay.
static void absorb_plain_fringe(Arrangement *arrangement) {
    enum { TANGLED_PER_PLAIN = 20 };
    double tangled = 0;
    double plain = 0;
    for (size_t i = 0; i < arrangement->tiles.count; i++) {
        const Tile *tile = &arrangement->tiles.items[i];
        *(tile->tangled ? &tangled : &plain) += tile->fragments;
    }
    for (size_t i = 0; tangled > plain * TANGLED_PER_PLAIN && i < arrangement->tiles.count; i++) {
        arrangement->tiles.items[i].tangled = arrangement->tiles.items[i].count > 0;
    }
}

// Mixed materials break a tile into many small passes. `stamps` has an entry for each material.
static double tile_work(const DrawOrder *order, uint32_t index, uint32_t *stamps) {
    enum { MATERIALS_PER_EXTRA_PASS = 16, MOST_EXTRA_PASSES = 63 };
    const Tile *tile = &order->arrangement.tiles.items[index];
    size_t materials = 0;
    for (size_t i = 0; order->scene->materials.count >= MATERIALS_PER_EXTRA_PASS && i < tile->count;
         i++) {
        uint32_t material =
            face_shape(order, order->arrangement.tile_faces.items[tile->first + i])->material;
        materials += stamps[material] != index + 1;
        stamps[material] = index + 1;
    }
    size_t extra_passes = MIN(materials / MATERIALS_PER_EXTRA_PASS, MOST_EXTRA_PASSES);
    return tile->fragments * order->scene->settings.samples * (double)(1 + extra_passes);
}

static bool check_work(const DrawOrder *order, double work, double fullest,
                       Diagnostics *diagnostics) {
    if (fullest > MAX_FRAGMENTS_IN_A_TILE) {
        return refuse(order, "fragments in one tile", MAX_FRAGMENTS_IN_A_TILE, diagnostics);
    }
    return work <= MAX_TANGLED_FRAGMENTS ||
           refuse(order, "fragments where shapes cross, and mixed states count extra",
                  MAX_TANGLED_FRAGMENTS, diagnostics);
}

static bool list_tangled_tiles(DrawOrder *order, Diagnostics *diagnostics) {
    uint32_t *stamps = memory_zeroed(order->scene->materials.count, sizeof *stamps);
    double work = 0;
    double fullest = 0;
    for (uint32_t i = 0; i < order->arrangement.tiles.count; i++) {
        const Tile *tile = &order->arrangement.tiles.items[i];
        if (tile->tangled) {
            array_push(&order->tangled_tiles, i);
            order->tangled_fragments += tile->fragments;
            fullest = MAX(fullest, tile->fragments);
            work += tile_work(order, i, stamps);
        }
    }
    free(stamps);
    return check_work(order, work, fullest, diagnostics);
}

// A part that touches only tangled tiles would be drawn for nothing.
static void add_parts_of_plain_tiles(DrawOrder *order, const IndexArray *sequence) {
    const Arrangement *arrangement = &order->arrangement;
    bool *needed = memory_zeroed(arrangement->parts.count, sizeof *needed);
    for (size_t i = 0; i < arrangement->tiles.count; i++) {
        const Tile *tile = &arrangement->tiles.items[i];
        for (size_t j = 0; !tile->tangled && j < tile->count; j++) {
            needed[arrangement->faces.items[arrangement->tile_faces.items[tile->first + j]]
                       .number] = true;
        }
    }
    for (size_t i = 0; i < sequence->count; i++) {
        if (needed[sequence->items[i]]) {
            array_push(&order->parts, arrangement->parts.items[sequence->items[i]]);
        }
    }
    free(needed);
}

static bool arrange(DrawOrder *order, Diagnostics *diagnostics) {
    Arrangement *arrangement = &order->arrangement;
    const Point *sample = order->scene->settings.samples == 1 ? &PIXEL_CENTRE : NULL;
    arrangement_find_planes(arrangement, order->scene, &order->view);
    arrangement_collect_faces(arrangement, order->scene, &order->view, sample);
    return arrangement_fill_tiles(arrangement, &order->view, MAX_TILE_FACES) ||
           refuse(order, "pairs of a triangle and a tile that it touches", MAX_TILE_FACES,
                  diagnostics);
}

// Counting layers sorts every tile, as if it were tangled.
static bool may_count_layers(const DrawOrder *order, Diagnostics *diagnostics) {
    double work = 0;
    double fullest = 0;
    for (size_t i = 0; i < order->arrangement.tiles.count; i++) {
        work += order->arrangement.tiles.items[i].fragments * order->scene->settings.samples;
        fullest = MAX(fullest, order->arrangement.tiles.items[i].fragments);
    }
    return check_work(order, work, fullest, diagnostics);
}

bool order_exactly(DrawOrder *order, const SamplePattern *samples, Diagnostics *diagnostics) {
    bool parallel = order_if_parallel(order);
    bool peeling = order->scene->settings.sort == SORT_PEEL;
    if (parallel && !peeling) {
        return true;
    }
    if (!arrange(order, diagnostics) || (peeling && !may_count_layers(order, diagnostics))) {
        return false;
    }
    IndexArray sequence = {0};
    if (!parallel) {
        untangle(&order->arrangement, &order->view, &sequence);
        absorb_plain_fringe(&order->arrangement);
    }
    // Every other tile is drawn just as `exact` draws it.
    if (peeling && !layers_tangle_deep_tiles(order, samples)) {
        array_finish(&sequence);
        return source_report(
            &order->scene->source, diagnostics, STATUS_BAD_INPUT,
            order->scene->settings.spans[SETTING_SORT],
            "where a shader's fragments may be discarded, sort peel has a limit of %d "
            "in a pixel; 'sort exact' has none",
            MOST_COUNTED_LAYERS);
    }
    add_parts_of_plain_tiles(order, &sequence);
    array_finish(&sequence);
    return list_tangled_tiles(order, diagnostics);
}

bool count_layers(const Scene *scene, const SamplePattern *samples, uint32_t *counts,
                  Diagnostics *diagnostics) {
    DrawOrder order = {.scene = scene, .view = view_of(&scene->settings)};
    bool ok = arrange(&order, diagnostics) && may_count_layers(&order, diagnostics);
    if (ok) {
        layers_count_each_pixel(&order, samples, counts);
    }
    arrangement_finish(&order.arrangement);
    return ok;
}
