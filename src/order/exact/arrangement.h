// The geometry that `sort exact` reasons about: planes, screen triangles and the tiles they touch.
// docs/architecture.md describes the method.
#pragma once

#include "order/projection.h"

enum { TILE_SIZE = 32, TILE_PIXELS = TILE_SIZE * TILE_SIZE };

// Nearness over the screen: 1/depth in perspective, else -depth. Both are linear in pixels.
typedef struct {
    double per_x, per_y, at_origin;
} Plane;

static inline double plane_at_row(const Plane *plane, double y) {
    return plane->at_origin + plane->per_y * y;
}

static inline double plane_nearness(const Plane *plane, double x, double y) {
    return plane_at_row(plane, y) + plane->per_x * x;
}

typedef struct {
    Triangle triangle;
    Part part;
    uint32_t number; // of the part in Arrangement.parts; NO_INDEX for a model's
    uint32_t plane;
    // A model's faces are not grouped into planes. Those this close in nearness, which in
    // perspective is a share of it, are coplanar. Infinite for a quad.
    float slack;
    uint8_t piece; // which of the part's triangles
    bool hides;
} Face;

typedef struct {
    uint32_t first, count; // in Arrangement.tile_faces
    double fragments;      // an estimate
    bool tangled;          // no one order of whole parts serves it
} Tile;

// Parts and faces are in canonical order: planes roughly farthest first, and file order only within
// a plane. Faces that are equally near at a sample go in this order. The faces of models come last,
// and their tiles are always tangled: checking so many small pairs costs more than sorting samples.
typedef struct {
    PartArray parts; // of quads and cubes
    IndexArray part_planes;
    ARRAY(Plane) planes;
    ARRAY(Face) faces;
    ARRAY(Tile) tiles; // by rows from the bottom left
    IndexArray tile_faces;
    int columns;
} Arrangement;

// The plane through `point`, on screen. `divisor` gets how far it must move to change its nearness
// by 1, or in perspective by as much as it is. The plane is not finite when it is seen edge-on.
static inline Plane screen_plane(const View *view, Vector normal, Vector point, double *divisor) {
    normal = view_normal(view, normal);
    double offset = vector_dot(normal, view_point(view, point));
    *divisor = view->perspective ? offset : normal.z;
    Plane plane = {normal.x / view->focal / *divisor, normal.y / view->focal / *divisor,
                   (view->perspective ? normal.z : -offset) / *divisor};
    plane.at_origin -= (plane.per_x * view->width + plane.per_y * view->height) / 2;
    return plane;
}

static inline bool plane_is_finite(const Plane *plane) {
    return fabs(plane->per_x) + fabs(plane->per_y) + fabs(plane->at_origin) < 1e290;
}

// Fills `parts`, `part_planes` and `planes`. Coplanar parts share one plane.
void arrangement_find_planes(Arrangement *arrangement, const Scene *scene, const View *view);
// Fills `faces`. With `sample` not NULL, each pixel has only that one, and faces may be left out
// that miss them all.
void arrangement_collect_faces(Arrangement *arrangement, const Scene *scene, const View *view,
                               const Point *sample);
// Fills the rest. False, before allocating for them, when tiles would hold over `limit` faces.
bool arrangement_fill_tiles(Arrangement *arrangement, const View *view, size_t limit);
void arrangement_finish(Arrangement *arrangement);

// The tile's pixels, cut to the image.
static inline Region tile_region(const Arrangement *arrangement, const View *view, size_t tile) {
    int x = (int)(tile % (size_t)arrangement->columns) * TILE_SIZE;
    int y = (int)(tile / (size_t)arrangement->columns) * TILE_SIZE;
    return (Region){x, y, MIN(TILE_SIZE, view->width - x), MIN(TILE_SIZE, view->height - y)};
}

static inline Box region_box(Region region) {
    return (Box){{region.x * SUBPIXELS, region.y * SUBPIXELS},
                 {(region.x + region.width) * SUBPIXELS, (region.y + region.height) * SUBPIXELS}};
}
