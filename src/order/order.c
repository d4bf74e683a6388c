#include "order/order.h"

#include "order/exact/exact.h"
#include "order/part_list.h"

static Keyed key_of(const View *view, SortMode mode, Vector centre, uint32_t index) {
    Vector seen = view_point(view, centre);
    bool by_distance = (mode == SORT_DISTANCE || mode == SORT_OBJECT) && view->perspective;
    double away = by_distance ? view_distance(view, seen) : seen.z;
    return (Keyed){mode == SORT_NEAREST_FIRST ? away : -away, index,
                   key_slack(ARITHMETIC_SLACK * view_magnitude(view, centre))};
}

static void add_transparent_facets(DrawOrder *order, SortMode mode) {
    const Scene *scene = order->scene;
    PartArray parts = {0};
    list_in_file_order(scene, false, true, &parts);
    Keyed *keys = memory_allocate(parts.count, sizeof *keys);
    for (uint32_t i = 0; i < parts.count; i++) {
        const Footprint *print = part_footprint(scene, parts.items[i]);
        if (print) {
            keys[i] = (Keyed){mode == SORT_NEAREST_FIRST ? print->key : -print->key, i, 0};
            continue;
        }
        Vector points[4];
        int count = part_points(scene, parts.items[i], points);
        keys[i] = key_of(&order->view, mode, facet_centre(points, count), i);
    }
    add_by_keys(&parts, keys, &order->parts);
    free(keys);
    array_finish(&parts);
}

// A mesh's box turns with it, as in an engine.
static Vector box_centre(const Scene *scene, const Shape *shape) {
    const Mesh *mesh = shape_mesh(scene, shape);
    if (mesh) {
        return transform_point(&mesh->transform, bounds_centre(&mesh->primitive->bounds));
    }
    Bounds bounds = BOUNDS_EMPTY;
    shape_add_to_bounds(scene, shape, &bounds);
    return bounds_centre(&bounds);
}

static void add_transparent_objects(DrawOrder *order) {
    const Scene *scene = order->scene;
    Keyed *keys = memory_allocate(scene->shapes.count, sizeof *keys);
    size_t count = 0;
    for (uint32_t i = 0; i < scene->shapes.count; i++) {
        const Shape *shape = &scene->shapes.items[i];
        if (!shape_material(scene, shape)->opaque && !shape->screen) {
            keys[count++] = key_of(&order->view, SORT_OBJECT, box_centre(scene, shape), i);
        }
    }
    key_sort_with_slack(keys, count);
    for (size_t i = 0; i < count; i++) {
        list_facets(scene, keys[i].index, &order->parts);
    }
    free(keys);
}

static unsigned masked_channels(const Scene *scene, uint32_t shape) {
    return shape_material(scene, &scene->shapes.items[shape])->limits.masked_channels;
}

static void add_weighted(DrawOrder *order) {
    const Scene *scene = order->scene;
    unsigned masks_done = 0;
    for (uint32_t first = 0; first < scene->shapes.count; first++) {
        unsigned mask = masked_channels(scene, first);
        if (shape_material(scene, &scene->shapes.items[first])->method != METHOD_WEIGHTED ||
            masks_done & 1U << mask) {
            continue;
        }
        masks_done |= 1U << mask;
        for (uint32_t i = first; i < scene->shapes.count; i++) {
            if (shape_material(scene, &scene->shapes.items[i])->method == METHOD_WEIGHTED &&
                masked_channels(scene, i) == mask) {
                list_facets(scene, i, &order->parts);
            }
        }
    }
}

size_t draw_order_weighted_run(const DrawOrder *order, size_t start) {
    size_t end = start;
    while (end < order->weighted_end &&
           masked_channels(order->scene, order->parts.items[end].shape) ==
               masked_channels(order->scene, order->parts.items[start].shape)) {
        end++;
    }
    return end;
}

static void order_cheaply(DrawOrder *order, SortMode mode) {
    const Scene *scene = order->scene;
    PartArray *parts = &order->parts;
    // Under-blending takes transparent screens from the front, like everything else.
    bool reversed = mode == SORT_NEAREST_FIRST;
    array_reserve(parts, scene->quad_count + scene->triangle_count + scene->footprint_count);
    list_screens(scene, SCREEN_BACK, true, !reversed, parts);
    list_in_file_order(scene, true, mode == SORT_NONE, parts);
    list_screens(scene, SCREEN_FRONT, false, reversed, parts);
    order->first_weighted = parts->count;
    if (mode == SORT_WEIGHTED) {
        add_weighted(order);
    }
    order->weighted_end = parts->count;
    if (mode == SORT_DISTANCE || mode == SORT_DEPTH || mode == SORT_NEAREST_FIRST) {
        add_transparent_facets(order, mode);
    } else if (mode == SORT_OBJECT) {
        add_transparent_objects(order);
    } else if (mode == SORT_STOCHASTIC) {
        list_in_file_order(scene, false, true, parts);
    }
    list_screens(scene, SCREEN_BACK, false, reversed, parts);
    list_screens(scene, SCREEN_FRONT, true, !reversed, parts);
}

bool draw_order_init(DrawOrder *order, const Scene *scene, const SamplePattern *samples,
                     Diagnostics *diagnostics) {
    *order = (DrawOrder){.scene = scene, .view = view_of(&scene->settings)};
    SortMode mode = scene->settings.sort;
    bool ok = true;
    if (sort_is_exact(mode)) {
        ok = order_exactly(order, samples, diagnostics);
    } else {
        order_cheaply(order, mode);
    }
    if (mode != SORT_WEIGHTED) {
        order->first_weighted = order->weighted_end = order->parts.count;
    }
    return ok;
}

void draw_order_finish(DrawOrder *order) {
    arrangement_finish(&order->arrangement);
    array_finish(&order->tangled_tiles);
    array_finish(&order->parts);
}
