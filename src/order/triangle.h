// Which samples a screen triangle covers, decided in integers as a rasteriser does.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/memory.h"

// Screen positions are in 256ths of a pixel, the grid that drivers snap vertices to.
enum { SUBPIXELS = 256 };

typedef struct {
    int32_t x, y;
} Point;

#define PIXEL_CENTRE ((Point){SUBPIXELS / 2, SUBPIXELS / 2})

// Corners run counter-clockwise.
typedef struct {
    Point corners[3];
} Triangle;

// Twice the area of a, b, c; positive when they run counter-clockwise.
static inline int64_t doubled_area(Point a, Point b, Point c) {
    return (int64_t)(b.x - a.x) * (c.y - a.y) - (int64_t)(b.y - a.y) * (c.x - a.x);
}

// Positive when `sample` is inside edge number `edge`. A sample exactly on an edge belongs to the
// triangle to its right or above it.
static inline int64_t triangle_edge(const Triangle *triangle, int edge, Point sample) {
    Point from = triangle->corners[edge];
    Point to = triangle->corners[(edge + 1) % 3];
    bool owns_edge = to.y < from.y || (to.y == from.y && to.x > from.x);
    return doubled_area(from, to, sample) + owns_edge;
}

static inline bool triangle_covers(const Triangle *triangle, Point sample) {
    return triangle_edge(triangle, 0, sample) > 0 && triangle_edge(triangle, 1, sample) > 0 &&
           triangle_edge(triangle, 2, sample) > 0;
}

typedef struct {
    Point low, high;
} Box;

static inline Box triangle_box(const Triangle *triangle) {
    const Point *p = triangle->corners;
    return (Box){{MIN(MIN(p[0].x, p[1].x), p[2].x), MIN(MIN(p[0].y, p[1].y), p[2].y)},
                 {MAX(MAX(p[0].x, p[1].x), p[2].x), MAX(MAX(p[0].y, p[1].y), p[2].y)}};
}

static inline Box box_overlap(Box a, Box b) {
    return (Box){{MAX(a.low.x, b.low.x), MAX(a.low.y, b.low.y)},
                 {MIN(a.high.x, b.high.x), MIN(a.high.y, b.high.y)}};
}

static inline bool box_is_empty(Box box) {
    return box.low.x >= box.high.x || box.low.y >= box.high.y;
}

// `sample` is a position within every pixel.
static inline bool box_holds_a_sample(Box box, Point sample) {
    return (box.low.x - sample.x + SUBPIXELS - 1) / SUBPIXELS * SUBPIXELS + sample.x <=
               box.high.x &&
           (box.low.y - sample.y + SUBPIXELS - 1) / SUBPIXELS * SUBPIXELS + sample.y <= box.high.y;
}

static inline double to_pixels(int32_t subpixels) {
    return (double)subpixels / SUBPIXELS;
}
