#include "order/order.h"

#include "order/exact/exact.h"
#include "order/key_sort.h"

static void add_in_file_order(DrawOrder *order, bool opaque, bool transparent) {
    const Scene *scene = order->scene;
    for (uint32_t i = 0; i < scene->quads.count; i++) {
        if (quad_material(scene, &scene->quads.items[i])->opaque ? opaque : transparent) {
            array_push(&order->parts, (Part){i, BOTH_HALVES});
        }
    }
}

static void add_transparent_by_centre(DrawOrder *order, SortMode mode) {
    const Scene *scene = order->scene;
    const View *view = &order->view;
    Keyed *keys = memory_allocate(scene->quads.count, sizeof *keys);
    size_t count = 0;
    for (uint32_t i = 0; i < scene->quads.count; i++) {
        const Quad *quad = &scene->quads.items[i];
        if (quad_material(scene, quad)->opaque) {
            continue;
        }
        Vector centre = quad_centre(quad);
        Vector seen = view_point(view, centre);
        double away = mode == SORT_DISTANCE && view->perspective ? vector_length(seen) : seen.z;
        keys[count++] = (Keyed){mode == SORT_NEAREST_FIRST ? away : -away, i,
                                key_slack(ARITHMETIC_SLACK * view_magnitude(view, centre))};
    }
    key_sort_with_slack(keys, count);
    for (size_t i = 0; i < count; i++) {
        array_push(&order->parts, (Part){keys[i].index, BOTH_HALVES});
    }
    free(keys);
}

bool draw_order_init(DrawOrder *order, const Scene *scene, Diagnostics *diagnostics) {
    *order = (DrawOrder){.scene = scene, .view = view_of(&scene->settings)};
    array_reserve(&order->parts, scene->quads.count);
    SortMode mode = scene->settings.sort;
    bool ok = true;
    if (mode == SORT_EXACT) {
        ok = order_exactly(order, diagnostics);
    } else {
        add_in_file_order(order, true, mode == SORT_NONE);
    }
    if (mode == SORT_DISTANCE || mode == SORT_DEPTH || mode == SORT_NEAREST_FIRST) {
        add_transparent_by_centre(order, mode);
    }
    order->first_weighted = order->parts.count;
    if (mode == SORT_WEIGHTED) {
        add_in_file_order(order, false, true);
    }
    return ok;
}

void draw_order_finish(DrawOrder *order) {
    arrangement_finish(&order->arrangement);
    array_finish(&order->tangled_tiles);
    array_finish(&order->parts);
}
