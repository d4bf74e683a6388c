#include "order/projection.h"

#include <string.h>

enum { LEFT, RIGHT, BOTTOM, TOP, NEAR, FAR, CLIP_PLANES, NOT_FINITE = 1 << CLIP_PLANES };

typedef struct {
    Vector at; // view space, with x and y scaled by the focal length
    Attributes attributes;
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

static void interpolate(const float *from, const float *to, double t, float *out, int count) {
    for (int i = 0; i < count; i++) {
        out[i] = (float)(from[i] + ((double)to[i] - from[i]) * t);
    }
}

// Always from the inner end, so that two triangles cut their shared edge at the same point.
static ClipVertex cut(const View *view, ClipVertex inner, ClipVertex outer, int plane) {
    double inner_distance = inside_by(view, inner.at, plane);
    double t = inner_distance / (inner_distance - inside_by(view, outer.at, plane));
    ClipVertex vertex = {
        .at = vector_add(inner.at, vector_scale(vector_subtract(outer.at, inner.at), t))};
    glm_vec4_lerp(inner.attributes.color, outer.attributes.color, (float)t,
                  vertex.attributes.color);
    interpolate(inner.attributes.values, outer.attributes.values, t, vertex.attributes.values,
                VARYING_FLOATS);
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

static inline ScreenVertex *add_vertex(Projection *projection, const View *view, Vector at) {
    ScreenVertex *vertex = &projection->vertices[projection->vertex_count++];
    vertex->depth = at.z > view->near ? MIN(at.z, view->far) : view->near;
    double scale = 1 / view_divisor(view, vertex->depth);
    vertex->position = (Point){snap(at.x * scale, view->width), snap(at.y * scale, view->height)};
    return vertex;
}

// Triangulates the `count` vertices from `first` on, as a fan around `hub`.
static inline void add_fan(Projection *projection, int hub, int first, int count, int half,
                           Cull cull) {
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
                .front = front,
                .culled = cull == (front ? CULL_FRONT : CULL_BACK),
            };
        }
    }
}

static inline void add_halves(Projection *projection, unsigned halves, Cull cull) {
    for (int half = FIRST_HALF; half <= SECOND_HALF; half++) {
        if (halves & (unsigned)half) {
            add_fan(projection, 0, half, 2, half, cull);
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
        add_vertex(projection, view, polygon.vertices[i].at)->attributes =
            polygon.vertices[i].attributes;
    }
    add_fan(projection, hub, hub + 1, polygon.count - 1, half, cull);
}

// False when the facet is out of sight; else `crossed` gets the planes that cut it.
static inline bool place_corners(const View *view, const Vector points[4], int count,
                                 Vector placed[4], unsigned *crossed) {
    unsigned shared = ~0U;
    *crossed = 0;
    for (int i = 0; i < count; i++) {
        placed[i] = clip_position(view, points[i]);
        unsigned outside = planes_outside(view, placed[i]);
        shared &= outside;
        *crossed |= outside;
    }
    return !shared && !(*crossed & NOT_FINITE);
}

bool quad_may_show(const View *view, const Vector points[4]) {
    Vector placed[4];
    unsigned crossed;
    return place_corners(view, points, 4, placed, &crossed);
}

// `attributes` may be NULL.
static void project_clipped(Projection *projection, const View *view, const Vector placed[4],
                            const Attributes attributes[4], unsigned halves, Cull cull) {
    ClipVertex corners[4] = {0};
    for (int i = 0; i < (halves & SECOND_HALF ? 4 : 3); i++) {
        corners[i].at = placed[i];
        if (attributes) {
            corners[i].attributes = attributes[i];
        }
    }
    for (int half = FIRST_HALF; half <= SECOND_HALF; half++) {
        if (halves & (unsigned)half) {
            add_clipped_half(projection, view, corners, half, cull);
        }
    }
}

static inline void project(Projection *projection, const View *view, const Vector points[4],
                           int count, const Attributes attributes[4], unsigned halves, Cull cull) {
    Vector placed[4] = {{0, 0, 0}};
    unsigned crossed;
    projection->vertex_count = projection->triangle_count = 0;
    halves &= count == 4 ? BOTH_HALVES : FIRST_HALF;
    if (!place_corners(view, points, count, placed, &crossed)) {
        return;
    }
    if (crossed) {
        project_clipped(projection, view, placed, attributes, halves, cull);
        return;
    }
    for (int i = 0; i < count; i++) {
        ScreenVertex *vertex = add_vertex(projection, view, placed[i]);
        if (attributes) {
            vertex->attributes = attributes[i];
        }
    }
    add_halves(projection, halves, cull);
}

void project_outline(Projection *projection, const View *view, const Vector points[4], int count,
                     unsigned halves, Cull cull) {
    project(projection, view, points, count, NULL, halves, cull);
}

// A quad that covers the screen faces the camera, on its near or far plane.
static void place_in_world(const View *view, ScreenVertex *vertex) {
    double scale = view_divisor(view, vertex->depth) / view->focal;
    Vector across = vector_add(
        vector_scale(view->right, (to_pixels(vertex->position.x) - view->width / 2.0) * scale),
        vector_scale(view->up, (to_pixels(vertex->position.y) - view->height / 2.0) * scale));
    Vector middle = vector_add(view->eye, vector_scale(view->ahead, vertex->depth));
    vector_to_floats(vector_add(middle, across), vertex->attributes.values + AT_POSITION);
    vector_to_floats(vector_scale(view->forward, -1), vertex->attributes.values + AT_NORMAL);
}

static void project_screen(Projection *projection, const View *view, const Attributes attributes[4],
                           Screen screen, unsigned halves, Cull cull) {
    projection->vertex_count = 4;
    projection->triangle_count = 0;
    for (int i = 0; i < 4; i++) {
        Point corner = {i == 1 || i == 2 ? view->width * SUBPIXELS : 0,
                        i >= 2 ? view->height * SUBPIXELS : 0};
        projection->vertices[i] =
            (ScreenVertex){corner, screen == SCREEN_FRONT ? view->near : view->far, attributes[i]};
        place_in_world(view, &projection->vertices[i]);
    }
    add_halves(projection, halves, cull);
}

// It lies on screen already, so it is clipped as under a camera that counts pixels.
static void project_splat(Projection *projection, const View *view, const Footprint *print,
                          float margin, unsigned halves) {
    View flat = {.focal = 1, .far = 2, .width = view->width, .height = view->height};
    FootprintCorner corners[4];
    Vector placed[4];
    Attributes attributes[4] = {0};
    int count = footprint_corners(print, margin, corners);
    bool is_inside = true;
    for (int i = 0; i < count; i++) {
        placed[i] =
            (Vector){corners[i].x - view->width / 2.0, corners[i].y - view->height / 2.0, 1};
        is_inside &=
            fabs(placed[i].x) <= view->width / 2.0 && fabs(placed[i].y) <= view->height / 2.0;
        memcpy(attributes[i].color, print->color, sizeof(vec4));
        memcpy(attributes[i].values + AT_UV0, corners[i].uv, sizeof corners[i].uv);
    }
    projection->vertex_count = projection->triangle_count = 0;
    halves &= count == 4 ? BOTH_HALVES : FIRST_HALF;
    if (is_inside) {
        for (int i = 0; i < count; i++) {
            add_vertex(projection, &flat, placed[i])->attributes = attributes[i];
        }
        add_halves(projection, halves, CULL_NONE);
    } else {
        project_clipped(projection, &flat, placed, attributes, halves, CULL_NONE);
    }
    for (int i = 0; i < projection->vertex_count; i++) {
        projection->vertices[i].depth = MAX(print->depth, view->near);
    }
}

void project_part(Projection *projection, const Scene *scene, const View *view, Part part) {
    const Shape *shape = &scene->shapes.items[part.shape];
    if (shape_is_splats(scene, shape)) {
        project_splat(projection, view, facet_footprint(scene, shape, part.facet),
                      splat_margin(scene), part.halves);
        return;
    }
    Vector points[4];
    Attributes attributes[4];
    int count = facet_points(scene, shape, part.facet, points);
    facet_attributes(scene, shape, part.facet, view->forward, attributes);
    Cull cull = shape_material(scene, shape)->cull;
    if (shape->screen) {
        project_screen(projection, view, attributes, shape->screen, part.halves, cull);
    } else {
        project(projection, view, points, count, attributes, part.halves, cull);
    }
}
