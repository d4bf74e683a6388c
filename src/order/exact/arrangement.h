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
    uint32_t part, plane;
    uint32_t piece; // which of the part's triangles
} Face;

typedef struct {
    uint32_t first, count; // in Arrangement.tile_faces
    double fragments;      // an estimate
    bool tangled;          // no one order of whole parts serves it
} Tile;

// Parts and faces are in canonical order: planes roughly farthest first, and file order only within
// a plane. Faces that are equally near at a sample go in this order.
typedef struct {
    PartArray parts;
    IndexArray part_planes;
    ARRAY(Plane) planes;
    ARRAY(Face) faces;
    ARRAY(Tile) tiles; // by rows from the bottom left
    IndexArray tile_faces;
    int columns;
} Arrangement;

// Fills `parts`, `part_planes` and `planes`. Coplanar parts share one plane.
void arrangement_find_planes(Arrangement *arrangement, const Scene *scene, const View *view);
// Fills the rest. False, before allocating for them, when tiles would hold over `limit` faces.
bool arrangement_fill_tiles(Arrangement *arrangement, const Scene *scene, const View *view,
                            size_t limit);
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
