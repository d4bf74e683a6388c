// The camera in double precision. View space has x right, y up, and z the depth in front of the
// eye. Screen space is OpenGL's: pixels from the bottom left.
#pragma once

#include "order/triangle.h"
#include "scene/scene.h"

typedef struct {
    bool perspective;
    Vector eye, right, up, forward;
    double focal; // pixels for one unit; in perspective, at depth 1
    double near, far;
    int width, height;
} View;

enum { MOST_DRIVER_SAMPLES = 32 }; // the bits of one sample mask

// Where a pixel's samples lie within it.
typedef struct {
    int count;
    Point positions[MOST_DRIVER_SAMPLES];
} SamplePattern;

#define ONE_SAMPLE ((SamplePattern){1, {{SUBPIXELS / 2, SUBPIXELS / 2}}})

// With alpha to coverage, the alpha from which on a sample is written.
static inline float coverage_threshold(int sample, int sample_count) {
    return ((float)sample + 0.5F) / (float)sample_count;
}

enum { PIXEL_CAMERA_REACH = 1000 };

// To a millionth, which hides the rounding of the depth.
static inline double pixel_camera_z(double depth) {
    return round((PIXEL_CAMERA_REACH - depth) * 1e6) / 1e6 + 0.0;
}

View view_of(const Settings *settings);

static inline Vector view_direction(const View *view, Vector world) {
    return (Vector){vector_dot(world, view->right), vector_dot(world, view->up),
                    vector_dot(world, view->forward)};
}

static inline Vector view_point(const View *view, Vector world) {
    return view_direction(view, vector_subtract(world, view->eye));
}

// The size of the numbers that place a point, which rounding errors are proportional to.
static inline double view_magnitude(const View *view, Vector world) {
    return MAX(vector_reach(world), vector_reach(vector_subtract(world, view->eye)));
}

// As shares of that magnitude: what arithmetic alone can put between equal values, and what
// writing a tilted plane's points with six decimals can.
#define ARITHMETIC_SLACK 1e-12
#define WRITING_SLACK 2e-6
