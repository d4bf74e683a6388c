// Where samples lie, and how near is the same.
#pragma once

#include "order/triangle.h"
#include "scene/scene.h"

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

// To a millionth, which hides the rounding of the depth.
static inline double pixel_camera_z(double depth) {
    return round((PIXEL_CAMERA_REACH - depth) * 1e6) / 1e6 + 0.0;
}

// As shares of view_magnitude(): what arithmetic alone can put between equal values, and what
// writing a tilted plane's points with six decimals can.
#define ARITHMETIC_SLACK 1e-12
#define WRITING_SLACK 2e-6
