#include "order/projection.h"

#include <string.h>

enum { LEFT, RIGHT, BOTTOM, TOP, NEAR, FAR, CLIP_PLANES, NOT_FINITE = 1 << CLIP_PLANES };

typedef struct {
    Vector at; // view space, with x and y scaled by the focal length
    vec4 color;
    float uv[2];
} ClipVertex;

typedef struct {
    ClipVertex vertices[MAX_POLYGON];
    int count;
} Polygon;

static inline Vector clip_position(const View *view, Vector world) {
    Vector at = view_point(view, world);
    return (Vector){at.x * view->focal, at.y * view->focal, at.z};
}

// Negative outside the plane.
static inline double inside_by(const View *view, Vector at, int plane) {
    double half = view_divisor(view, at.z) / 2;
    switch (plane) {
    case LEFT:
        return half * view->width + at.x;
    case RIGHT:
        return half * view->width - at.x;
    case BOTTOM:
        return half * view->height + at.y;
    case TOP:
        return half * view->height - at.y;
    case NEAR:
        return at.z - view->near;
    default:
        return view->far - at.z;
    }
}

static inline unsigned planes_outside(const View *view, Vector at) {
    // The bound leaves room for the sums that clipping takes.
    unsigned outside = fabs(at.x) + fabs(at.y) + fabs(at.z) < 1e300 ? 0 : NOT_FINITE;
    for (int plane = 0; plane < CLIP_PLANES; plane++) {
        outside |= (unsigned)(inside_by(view, at, plane) < 0) << plane;
    }
    return outside;
}

// Always from the inner end, so that two triangles cut their shared edge at the same point.
static ClipVertex cut(const View *view, ClipVertex inner, ClipVertex outer, int plane) {
    double inner_distance = inside_by(view, inner.at, plane);
    double t = inner_distance / (inner_distance - inside_by(view, outer.at, plane));
    ClipVertex vertex = {
        .at = vector_add(inner.at, vector_scale(vector_subtract(outer.at, inner.at), t))};
    glm_vec4_lerp(inner.color, outer.color, (float)t, vertex.color);
    for (int i = 0; i < 2; i++) {
        vertex.uv[i] = (float)(inner.uv[i] + ((double)outer.uv[i] - inner.uv[i]) * t);
    }
    // With far-off ends the sum above loses the digits that matter; the plane supplies them.
    double error = inside_by(view, vertex.at, plane) * (plane % 2 == 0 ? 1 : -1);
    double *coordinates[] = {&vertex.at.x, &vertex.at.y, &vertex.at.z};
    *coordinates[plane / 2] -= error;
    return vertex;
}

static void clip(const View *view, Polygon *polygon, int plane) {
    Polygon kept = {0};
    for (int i = 0; i < polygon->count; i++) {
        ClipVertex from = polygon->vertices[i];
        ClipVertex to = polygon->vertices[(i + 1) % polygon->count];
        bool from_inside = inside_by(view, from.at, plane) >= 0;
        bool to_inside = inside_by(view, to.at, plane) >= 0;
        if (from_inside && kept.count < MAX_POLYGON) {
            kept.vertices[kept.count++] = from;
        }
        if (from_inside != to_inside && kept.count < MAX_POLYGON) {
            kept.vertices[kept.count++] =
                from_inside ? cut(view, from, to, plane) : cut(view, to, from, plane);
        }
    }
    *polygon = kept;
}

static inline int32_t snap(double from_centre, int size) {
    double position = (from_centre + size / 2.0) * SUBPIXELS;
    return position > 0 ? (int32_t)(MIN(position, size * SUBPIXELS) + 0.5) : 0;
}

static inline void add_vertex(Projection *projection, const View *view, const ClipVertex *from) {
    ScreenVertex *vertex = &projection->vertices[projection->vertex_count++];
    vertex->depth = from->at.z > view->near ? MIN(from->at.z, view->far) : view->near;
    double scale = 1 / view_divisor(view, vertex->depth);
    vertex->position =
        (Point){snap(from->at.x * scale, view->width), snap(from->at.y * scale, view->height)};
    memcpy(vertex->color, from->color, sizeof vertex->color);
    memcpy(vertex->uv, from->uv, sizeof vertex->uv);
}

// Triangulates the `count` vertices from `first` on, as a fan around `hub`.
static void add_fan(Projection *projection, int hub, int first, int count, int half, Cull cull) {
    int64_t areas[MAX_POLYGON] = {0};
    int64_t total = 0;
    for (int i = 0; i + 1 < count; i++) {
        areas[i] = doubled_area(projection->vertices[hub].position,
                                projection->vertices[first + i].position,
                                projection->vertices[first + i + 1].position);
        total += areas[i];
    }
    bool front = total > 0;
    for (int i = 0; i + 1 < count; i++) {
        // Snapping can flatten a sliver or turn it over.
        if (front ? areas[i] > 0 : areas[i] < 0) {
            projection->triangles[projection->triangle_count++] = (ProjectedTriangle){
                .vertices = {(uint8_t)hub, (uint8_t)(first + i + !front),
                             (uint8_t)(first + i + front)},
                .half = (uint8_t)half,
                .culled = cull == (front ? CULL_FRONT : CULL_BACK),
            };
        }
    }
}

static void add_clipped_half(Projection *projection, const View *view, const ClipVertex corners[4],
                             int half, Cull cull) {
    static const int order[CLIP_PLANES] = {NEAR, FAR, LEFT, RIGHT, BOTTOM, TOP};
    Polygon polygon = {{corners[0], corners[half], corners[half + 1]}, 3};
    for (int i = 0; i < CLIP_PLANES; i++) {
        clip(view, &polygon, order[i]);
    }
    int hub = projection->vertex_count;
    for (int i = 0; i < polygon.count; i++) {
        add_vertex(projection, view, &polygon.vertices[i]);
    }
    add_fan(projection, hub, hub + 1, polygon.count - 1, half, cull);
}

// False when the quad is out of sight; else `crossed` gets the planes that cut it.
static inline bool place_corners(const View *view, const Quad *quad, ClipVertex corners[4],
                                 unsigned *crossed) {
    unsigned shared = ~0U;
    *crossed = 0;
    for (int i = 0; i < 4; i++) {
        corners[i].at = clip_position(view, quad->corners[i]);
        unsigned outside = planes_outside(view, corners[i].at);
        shared &= outside;
        *crossed |= outside;
    }
    return !shared && !(*crossed & NOT_FINITE);
}

bool quad_may_show(const View *view, const Quad *quad) {
    ClipVertex corners[4];
    unsigned crossed;
    return place_corners(view, quad, corners, &crossed);
}

void project_part(Projection *projection, const Scene *scene, const View *view, Part part) {
    const Quad *quad = &scene->quads.items[part.quad];
    projection->vertex_count = projection->triangle_count = 0;
    ClipVertex corners[4];
    unsigned crossed;
    if (!place_corners(view, quad, corners, &crossed)) {
        return;
    }
    for (int i = 0; i < 4; i++) {
        memcpy(corners[i].color, quad_corner_color(scene, quad, i), sizeof corners[i].color);
        memcpy(corners[i].uv, quad_detail(scene, quad)->uv[i], sizeof corners[i].uv);
        if (!crossed) {
            add_vertex(projection, view, &corners[i]);
        }
    }
    Cull cull = quad_material(scene, quad)->cull;
    for (int half = FIRST_HALF; half <= SECOND_HALF; half++) {
        if (!(part.halves & (uint32_t)half)) {
            continue;
        }
        if (crossed) {
            add_clipped_half(projection, view, corners, half, cull);
        } else {
            add_fan(projection, 0, half, 2, half, cull);
        }
    }
}
