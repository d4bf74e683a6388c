// Projects the parts of quads, and the triangles of models, into faces.
#include <float.h>
#include <string.h>

#include "base/threads.h"
#include "order/exact/arrangement.h"

// Strips are projected side by side and joined in order, a round at a time to stay in the cache.
enum { STRIP_SIZE = 4096, STRIPS_PER_ROUND = 32 };

typedef struct {
    Part first; // from here on; for quads, `shape` is a number in Arrangement.parts
    uint32_t count;
    ARRAY(Face) faces;
    ARRAY(Plane) planes; // one for each face of a model
} Strip;

typedef struct {
    Arrangement *arrangement;
    const Scene *scene;
    const View *view;
    const Point *sample;
    bool of_models;
    Strip strips[STRIPS_PER_ROUND];
    size_t strip_count;
} Collector;

static void add_quad(const Collector *collector, uint32_t number, Strip *strip) {
    const Arrangement *arrangement = collector->arrangement;
    const Scene *scene = collector->scene;
    prefetch_part(scene, arrangement->parts.items, arrangement->parts.count, number);
    Part part = arrangement->parts.items[number];
    const Shape *shape = &scene->shapes.items[part.shape];
    const Material *material = shape_material(scene, shape);
    Vector points[4];
    Projection projection;
    facet_points(scene, shape, part.facet, points);
    if (shape->screen) {
        project_part(&projection, scene, collector->view, part);
    } else {
        project_outline(&projection, collector->view, points, 4, part.halves, material->cull);
    }
    for (int i = 0; i < projection.triangle_count; i++) {
        if (!projection.triangles[i].culled) {
            array_push(&strip->faces,
                       (Face){projected_triangle(&projection, i), part, number,
                              arrangement->part_planes.items[number], shape->screen ? 0 : INFINITY,
                              (uint8_t)i, material->hides});
        }
    }
}

// Snapping moves a triangle's outline a little off its true plane. Where it is nearly edge-on, that
// would take it out of its own range of depths, and the plane through the snapped corners is
// better.
static Plane trusted_plane(const View *view, Plane plane, const Projection *projection, int piece) {
    Triangle triangle = projected_triangle(projection, piece);
    const Point *at = triangle.corners;
    double near[3];
    for (int i = 0; i < 3; i++) {
        double depth = projection->vertices[projection->triangles[piece].vertices[i]].depth;
        near[i] = view->perspective ? 1 / depth : -depth;
    }
    double rise[] = {near[1] - near[0], near[2] - near[0]};
    if ((fabs(plane.per_x) + fabs(plane.per_y)) / SUBPIXELS <=
            fabs(rise[0]) + fabs(rise[1]) + 1e-13 * fabs(near[0]) &&
        plane_is_finite(&plane)) {
        return plane;
    }
    double area = (double)doubled_area(at[0], at[1], at[2]) / SUBPIXELS;
    plane.per_x = (rise[0] * (at[2].y - at[0].y) - rise[1] * (at[1].y - at[0].y)) / area;
    plane.per_y = (rise[1] * (at[1].x - at[0].x) - rise[0] * (at[2].x - at[0].x)) / area;
    plane.at_origin = near[0] - plane.per_x * to_pixels(at[0].x) - plane.per_y * to_pixels(at[0].y);
    return plane_is_finite(&plane) ? plane : (Plane){0};
}

// How far apart two faces may lie and count as coplanar. A model far from the origin has been read
// from its own middle, so its rounding is no larger than if it stood there.
static double coplanar_slack(const View *view, const Mesh *mesh, Vector normal, Vector centre) {
    double magnitude = view_magnitude(view, centre);
    double written = mesh->from.model->is_recentred
                         ? fmax(vector_reach(vector_subtract(centre, mesh->transform.origin)),
                                vector_reach(vector_subtract(centre, view->eye)))
                         : magnitude;
    return fmax(ARITHMETIC_SLACK * magnitude, vector_is_axis(normal) ? 0 : WRITING_SLACK * written);
}

static void add_splat(const Collector *collector, Part part, Strip *strip) {
    const View *view = collector->view;
    Projection projection;
    part.halves = BOTH_HALVES;
    project_part(&projection, collector->scene, view, part);
    for (int i = 0; i < projection.triangle_count; i++) {
        double depth = projection.vertices[0].depth;
        // Its depth is a float, so what lies within that rounding is coplanar with it.
        float slack = FLT_EPSILON / 2 * (view->perspective ? 1 : fabsf((float)depth));
        array_push(&strip->planes, (Plane){.at_origin = view->perspective ? 1 / depth : -depth});
        array_push(&strip->faces, (Face){projected_triangle(&projection, i), part, NO_INDEX, 0,
                                         slack, (uint8_t)i, false});
    }
}

static void add_triangle(const Collector *collector, Part part, Strip *strip) {
    const View *view = collector->view;
    const Shape *shape = &collector->scene->shapes.items[part.shape];
    const Material *material = shape_material(collector->scene, shape);
    Vector points[4];
    Projection projection;
    facet_points(collector->scene, shape, part.facet, points);
    project_outline(&projection, view, points, 3, FIRST_HALF, material->cull);
    for (int i = 0; i < projection.triangle_count; i++) {
        Triangle triangle = projected_triangle(&projection, i);
        if (projection.triangles[i].culled ||
            (collector->sample &&
             !box_holds_a_sample(triangle_box(&triangle), *collector->sample))) {
            continue;
        }
        Vector normal = facet_normal(points);
        double divisor;
        Plane plane = screen_plane(view, normal, points[0], &divisor);
        double slack = coplanar_slack(view, shape_mesh(collector->scene, shape), normal,
                                      facet_centre(points, 3)) /
                       fabs(divisor);
        array_push(&strip->planes, trusted_plane(view, plane, &projection, i));
        array_push(&strip->faces,
                   (Face){triangle, part, NO_INDEX, 0, slack < 1e30 ? (float)slack : 0, (uint8_t)i,
                          material->hides});
    }
}

// The first triangle of a model from `part` on.
static Part skip_to_triangle(const Scene *scene, Part part) {
    while (part.shape < scene->shapes.count &&
           (scene->shapes.items[part.shape].kind != SHAPE_MESH ||
            part.facet >= shape_facet_count(scene, &scene->shapes.items[part.shape]))) {
        part = part_of(part.shape + 1, 0, FIRST_HALF);
    }
    return part;
}

static void project_strip(void *context, size_t index) {
    Collector *collector = context;
    Strip strip = collector->strips[index]; // a copy, since neighbours share a cache line
    Part part = strip.first;
    strip.faces.count = strip.planes.count = 0;
    for (uint32_t i = 0; i < strip.count; i++) {
        if (collector->of_models) {
            part = skip_to_triangle(collector->scene, part);
            (part_footprint(collector->scene, part) ? add_splat : add_triangle)(collector, part,
                                                                                &strip);
            part.facet++;
        } else {
            add_quad(collector, strip.first.shape + i, &strip);
        }
    }
    collector->strips[index] = strip;
}

static void run_round(Collector *collector) {
    Arrangement *arrangement = collector->arrangement;
    parallel_for(collector->strip_count, processor_count(), project_strip, collector);
    for (Strip *strip = collector->strips; strip < collector->strips + collector->strip_count;
         strip++) {
        for (size_t i = 0; i < strip->planes.count; i++) {
            strip->faces.items[i].plane = (uint32_t)arrangement->planes.count;
            array_push(&arrangement->planes, strip->planes.items[i]);
        }
        if (strip->faces.count > 0) {
            memcpy(array_extend(&arrangement->faces, strip->faces.count), strip->faces.items,
                   strip->faces.count * sizeof(Face));
        }
    }
    collector->strip_count = 0;
}

static void add_strip(Collector *collector, Part first, size_t left) {
    Strip *strip = &collector->strips[collector->strip_count++];
    strip->first = first;
    strip->count = (uint32_t)MIN(left, STRIP_SIZE);
    if (collector->strip_count == STRIPS_PER_ROUND || left <= STRIP_SIZE) {
        run_round(collector);
    }
}

void arrangement_collect_faces(Arrangement *arrangement, const Scene *scene, const View *view,
                               const Point *sample) {
    Collector collector = {
        .arrangement = arrangement, .scene = scene, .view = view, .sample = sample};
    // Of a very large model most triangles miss every sample.
    size_t total = scene->triangle_count + scene->footprint_count;
    size_t expected = MIN(total, 4 * MIB);
    array_reserve(&arrangement->faces, 2 * arrangement->parts.count + expected + STRIP_SIZE);
    array_reserve(&arrangement->planes, arrangement->planes.count + expected + STRIP_SIZE);
    for (uint32_t first = 0; first < arrangement->parts.count; first += STRIP_SIZE) {
        add_strip(&collector, (Part){.shape = first}, arrangement->parts.count - first);
    }
    collector.of_models = true;
    size_t before = 0; // triangles in the shapes so far
    size_t next = 0;
    for (uint32_t i = 0; next < total; i++) {
        const Shape *shape = &scene->shapes.items[i];
        size_t count = shape->kind == SHAPE_MESH ? shape_facet_count(scene, shape) : 0;
        for (; next < before + count; next += STRIP_SIZE) {
            add_strip(&collector, part_of(i, (uint32_t)(next - before), FIRST_HALF), total - next);
        }
        before += count;
    }
    for (size_t i = 0; i < STRIPS_PER_ROUND; i++) {
        array_finish(&collector.strips[i].planes);
        array_finish(&collector.strips[i].faces);
    }
}
