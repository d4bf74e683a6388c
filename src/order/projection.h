// A quad as screen triangles: projected, clipped, snapped and culled on the CPU. Every way of
// drawing starts from these, so they all cover the same samples.
#pragma once

#include "order/triangle.h"
#include "order/view.h"

enum { FIRST_HALF = 1, SECOND_HALF = 2, BOTH_HALVES = 3 };

// A quad, or one of its two triangles.
typedef struct {
    uint32_t quad, halves;
} Part;

typedef ARRAY(Part) PartArray;

typedef struct {
    Point position;
    double depth;
    vec4 color;
    float uv[2];
} ScreenVertex;

typedef struct {
    uint8_t vertices[3]; // counter-clockwise on screen
    uint8_t half;
    bool culled;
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
// False when the quad is certainly out of sight.
bool quad_may_show(const View *view, const Quad *quad);

// A sorted list jumps all over the quads, so a loop at `index` asks for one further on.
static inline void prefetch_part(const Scene *scene, const Part *parts, size_t count,
                                 size_t index) {
    const Quad *ahead = &scene->quads.items[parts[MIN(index + 8, count - 1)].quad];
    __builtin_prefetch(&ahead->corners[0]);
    __builtin_prefetch(&ahead->corners[3]);
    __builtin_prefetch(&ahead->material);
}

static inline Triangle projected_triangle(const Projection *projection, int index) {
    const uint8_t *vertices = projection->triangles[index].vertices;
    return (Triangle){{projection->vertices[vertices[0]].position,
                       projection->vertices[vertices[1]].position,
                       projection->vertices[vertices[2]].position}};
}

// What a vertex's attributes are divided by to make them linear on screen.
static inline double view_divisor(const View *view, double depth) {
    return view->perspective ? depth : 1;
}
