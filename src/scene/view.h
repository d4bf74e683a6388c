// The camera in double precision. View space has x right, y up, and z the depth in front of the
// eye. Screen space is OpenGL's: pixels from the bottom left.
#pragma once

#include "base/transform.h"

typedef struct {
    bool perspective;
    Vector eye, forward;
    // The step in the world for one unit of view space, and what measures x and y in it. The two
    // sets differ only under a lens whose pixels are not square, or whose axis is off the image's
    // middle.
    Vector right, up, ahead, to_x, to_y;
    double principal[2]; // where that axis is, in pixels from the middle
    bool is_skewed;
    double focal; // pixels for one unit; in perspective, at depth 1
    double near, far;
    int width, height;
} View;

enum { PIXEL_CAMERA_REACH = 1000 };

struct Settings;
View view_of(const struct Settings *settings);

static inline Vector view_direction(const View *view, Vector world) {
    return (Vector){vector_dot(world, view->to_x), vector_dot(world, view->to_y),
                    vector_dot(world, view->forward)};
}

static inline Vector view_normal(const View *view, Vector world) {
    return (Vector){vector_dot(world, view->right), vector_dot(world, view->up),
                    vector_dot(world, view->ahead)};
}

// From the eye to a point of view space, in the world.
static inline Vector view_offset(const View *view, Vector seen) {
    return transform_direction(&(Transform){.axes = {view->right, view->up, view->ahead}}, seen);
}

static inline double view_distance(const View *view, Vector seen) {
    return vector_length(view->is_skewed ? view_offset(view, seen) : seen);
}

static inline Vector view_point(const View *view, Vector world) {
    return view_direction(view, vector_subtract(world, view->eye));
}

// What a vertex's attributes are divided by to make them linear on screen.
static inline double view_divisor(const View *view, double depth) {
    return view->perspective ? depth : 1;
}

// The size of the numbers that place a point, which rounding errors are proportional to.
static inline double view_magnitude(const View *view, Vector world) {
    double own = vector_reach(world);
    double from_eye = vector_reach(vector_subtract(world, view->eye));
    return own > from_eye ? own : from_eye;
}
