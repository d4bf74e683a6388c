#include "order/part_list.h"

void list_facets(const Scene *scene, uint32_t index, PartArray *parts) {
    uint32_t count = shape_facet_count(scene, &scene->shapes.items[index]);
    Part *added = array_extend(parts, count);
    for (uint32_t facet = 0; facet < count; facet++) {
        added[facet] = part_of(index, facet, BOTH_HALVES);
    }
}

void list_screens(const Scene *scene, Screen screen, bool opaque, bool transparent,
                  PartArray *parts) {
    for (uint32_t i = 0; (!screen || scene->has_screens) && i < scene->shapes.count; i++) {
        const Shape *shape = &scene->shapes.items[i];
        if (shape->screen == screen &&
            (shape_material(scene, shape)->opaque ? opaque : transparent)) {
            list_facets(scene, i, parts);
        }
    }
}

void list_in_file_order(const Scene *scene, bool opaque, bool transparent, PartArray *parts) {
    list_screens(scene, SCREEN_NONE, opaque, transparent, parts);
}

void add_by_keys(const PartArray *parts, Keyed *keys, PartArray *sorted) {
    key_sort_with_slack(keys, parts->count);
    Part *added = array_extend(sorted, parts->count);
    for (size_t i = 0; i < parts->count; i++) {
        added[i] = parts->items[keys[i].index];
    }
}
