#include "order/fragments.h"

#include "order/exact/layers.h"

static Fragment fragment_of(const View *view, const Projection *projection, int index, Part part,
                            Point sample) {
    const ProjectedTriangle *triangle = &projection->triangles[index];
    Triangle shape = projected_triangle(projection, index);
    double weights = 0;
    double depths = 0;
    for (int i = 0; i < 3; i++) {
        double depth = projection->vertices[triangle->vertices[i]].depth;
        double weight =
            (double)doubled_area(shape.corners[(i + 1) % 3], shape.corners[(i + 2) % 3], sample) /
            view_divisor(view, depth);
        weights += weight;
        depths += weight * depth;
    }
    return (Fragment){part_of(part.shape, part.facet, triangle->half), NO_INDEX, depths / weights,
                      triangle->culled, false};
}

static void add_part(const DrawOrder *order, Part part, Point sample, bool shown, bool culled,
                     FragmentArray *fragments) {
    Projection projection;
    project_part(&projection, order->scene, &order->view, part);
    for (int i = 0; i < projection.triangle_count; i++) {
        Triangle triangle = projected_triangle(&projection, i);
        if ((projection.triangles[i].culled ? culled : shown) &&
            triangle_covers(&triangle, sample)) {
            array_push(fragments, fragment_of(&order->view, &projection, i, part, sample));
        }
    }
}

static void add_stack(const DrawOrder *order, size_t tile, Point sample, int number, int count,
                      FragmentArray *fragments) {
    const Arrangement *arrangement = &order->arrangement;
    Stacks stacks = {.keep_hidden = true};
    stacks_build(&stacks, order, tile, (Point){sample.x % SUBPIXELS, sample.y % SUBPIXELS});
    int pixel = sample.y / SUBPIXELS % TILE_SIZE * TILE_SIZE + sample.x / SUBPIXELS % TILE_SIZE;
    size_t first_kept = order->scene->settings.sort == SORT_PEEL
                            ? layers_first_kept(order, &stacks, pixel, number, count)
                            : 0;
    for (size_t i = stacks.starts[pixel]; i < stacks.starts[pixel + 1]; i++) {
        uint32_t index = stacks.faces.items[stacks.layers.items[i]];
        const Face *face = &arrangement->faces.items[index];
        Part part = face->part;
        Projection projection;
        project_part(&projection, order->scene, &order->view, part);
        Fragment fragment = fragment_of(&order->view, &projection, (int)face->piece, part, sample);
        fragment.face = index;
        fragment.peeled = i < first_kept && !part_material(order->scene, part)->opaque;
        array_push(fragments, fragment);
    }
    stacks_finish(&stacks);
}

// `sort exact` never orders what is culled, so such fragments are slotted in by depth.
static void insert_culled(const DrawOrder *order, Point sample, FragmentArray *fragments) {
    size_t placed = fragments->count;
    const Scene *scene = order->scene;
    for (uint32_t i = 0; i < scene->shapes.count; i++) {
        const Shape *shape = &scene->shapes.items[i];
        for (uint32_t facet = 0; shape_material(scene, shape)->cull != CULL_NONE &&
                                 facet < shape_facet_count(scene, shape);
             facet++) {
            add_part(order, part_of(i, facet, BOTH_HALVES), sample, false, true, fragments);
        }
    }
    for (; placed < fragments->count; placed++) {
        Fragment culled = fragments->items[placed];
        size_t slot = placed;
        for (; slot > 0 && fragments->items[slot - 1].depth < culled.depth; slot--) {
            fragments->items[slot] = fragments->items[slot - 1];
        }
        fragments->items[slot] = culled;
    }
}

// The corners of what is drawn for a splat are no part of it.
static void drop_missed_splats(const Scene *scene, Point pixel, FragmentArray *fragments) {
    static const float ROUNDING = 0.99F; // so that the driver decides at the very edge
    size_t kept = 0;
    for (size_t i = 0; i < fragments->count; i++) {
        const Footprint *print = part_footprint(scene, fragments->items[i].part);
        float uv[2] = {0, 0};
        if (print) {
            footprint_uv_at(print, (float)pixel.x + 0.5F, (float)pixel.y + 0.5F, uv);
        }
        fragments->items[kept] = fragments->items[i];
        kept += !print || ROUNDING * hypotf(uv[0], uv[1]) <= print->radius;
    }
    fragments->count = kept;
}

void fragments_at(const DrawOrder *order, Point pixel, const SamplePattern *samples, int number,
                  FragmentArray *fragments) {
    Point sample = {pixel.x * SUBPIXELS + samples->positions[number].x,
                    pixel.y * SUBPIXELS + samples->positions[number].y};
    bool exact = sort_is_exact(order->scene->settings.sort);
    int tile = sample.y / SUBPIXELS / TILE_SIZE * order->arrangement.columns +
               sample.x / SUBPIXELS / TILE_SIZE;
    fragments->count = 0;
    if (order->tangled_tiles.count > 0 && order->arrangement.tiles.items[tile].tangled) {
        add_stack(order, (size_t)tile, sample, number, samples->count, fragments);
    } else {
        for (size_t i = 0; i < order->parts.count; i++) {
            add_part(order, order->parts.items[i], sample, true, !exact, fragments);
        }
    }
    drop_missed_splats(order->scene, pixel, fragments);
    if (exact) {
        insert_culled(order, sample, fragments);
    }
}
