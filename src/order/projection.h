// A facet as screen triangles: projected, clipped, snapped and culled on the CPU. Every way of
// drawing starts from these, so they all cover the same samples.
#pragma once

#include "order/samples.h"
#include "order/triangle.h"
#include "scene/shape.h"

enum { FIRST_HALF = 1, SECOND_HALF = 2, BOTH_HALVES = 3 };

// A facet, or one of a quad's two triangles. A facet of three corners has only a first half.
typedef struct {
    uint32_t shape;
    unsigned facet : 30, halves : 2;
} Part;

static inline Part part_of(uint32_t shape, uint32_t facet, unsigned halves) {
    return (Part){shape, facet & 0x3FFFFFFF, halves & BOTH_HALVES};
}

static inline int part_points(const Scene *scene, Part part, Vector points[4]) {
    return facet_points(scene, &scene->shapes.items[part.shape], part.facet, points);
}

static inline const Material *part_material(const Scene *scene, Part part) {
    return shape_material(scene, &scene->shapes.items[part.shape]);
}

static inline const Footprint *part_footprint(const Scene *scene, Part part) {
    return facet_footprint(scene, &scene->shapes.items[part.shape], part.facet);
}

typedef ARRAY(Part) PartArray;

typedef struct {
    Point position;
    double depth;
    Attributes attributes;
} ScreenVertex;

typedef struct {
    uint8_t vertices[3]; // counter-clockwise on screen
    uint8_t half;
    bool front, culled;
} ProjectedTriangle;

// Each of the six clipping planes adds at most one corner to each half.
enum {
    MAX_POLYGON = 9,
    MAX_PROJECTED_VERTICES = 2 * MAX_POLYGON,
    MAX_PROJECTED_TRIANGLES = 2 * (MAX_POLYGON - 2)
};

typedef struct {
    ScreenVertex vertices[MAX_PROJECTED_VERTICES];
    ProjectedTriangle triangles[MAX_PROJECTED_TRIANGLES];
    int vertex_count, triangle_count;
} Projection;

void project_part(Projection *projection, const Scene *scene, const View *view, Part part);
// Quicker, since the vertices get no attributes. `points` are from facet_points().
void project_outline(Projection *projection, const View *view, const Vector points[4], int count,
                     unsigned halves, Cull cull);
// False when the quad is certainly out of sight.
bool quad_may_show(const View *view, const Vector points[4]);

// A sorted list jumps all over the shapes, so a loop at `index` asks for those further on.
// GCC takes a function that only prefetches for one that does nothing, unless it is inlined first.
ALWAYS_INLINE void prefetch_part(const Scene *scene, const Part *parts, size_t count,
                                 size_t index) {
    const Shape *later = &scene->shapes.items[parts[MIN(index + 16, count - 1)].shape];
    const Shape *sooner = &scene->shapes.items[parts[MIN(index + 8, count - 1)].shape];
    __builtin_prefetch(later);
    __builtin_prefetch(&later->kind);
    if (sooner->kind != SHAPE_MESH) {
        __builtin_prefetch(&scene->points.items[sooner->geometry]);
        __builtin_prefetch(&scene->points.items[sooner->geometry + 1].z);
        __builtin_prefetch(&scene->points.items[sooner->geometry + 3].z);
    } else if (shape_is_splats(scene, sooner)) {
        const Footprint *print =
            facet_footprint(scene, sooner, parts[MIN(index + 8, count - 1)].facet);
        __builtin_prefetch(print);
        __builtin_prefetch(&print->slices);
    }
}

static inline Triangle projected_triangle(const Projection *projection, int index) {
    const uint8_t *vertices = projection->triangles[index].vertices;
    return (Triangle){{projection->vertices[vertices[0]].position,
                       projection->vertices[vertices[1]].position,
                       projection->vertices[vertices[2]].position}};
}

// In pixels, of what is not culled.
static inline double projection_area(const Projection *projection) {
    int64_t doubled = 0;
    for (int i = 0; i < projection->triangle_count; i++) {
        const Triangle triangle = projected_triangle(projection, i);
        const Point *at = triangle.corners;
        doubled += projection->triangles[i].culled ? 0 : doubled_area(at[0], at[1], at[2]);
    }
    return (double)doubled / (2.0 * SUBPIXELS * SUBPIXELS);
}
