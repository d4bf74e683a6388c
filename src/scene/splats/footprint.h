// A Gaussian splat as the camera sees it: an ellipse on screen, at one depth.
#pragma once

#include <math.h>
#include <stdint.h>

#define FAINTEST_SPLAT (1.0F / 255)

// Along each of its two axes, a footprint is cut into this many slices.
enum { FOOTPRINT_SLICES = 16 };
#define ALL_SLICES UINT32_MAX

typedef struct Footprint {
    float x, y;     // in pixels from the bottom left
    float major[2]; // the direction of its longer axis, u; v is a quarter turn to the left
    float sigmas[2];
    float radius; // in sigmas, beyond which it is dropped
    float depth;
    float key; // what the sort mode orders by; more is farther
    float color[4];
    uint32_t number; // in its file
    uint32_t slices; // a bit for each that may show: u's from bit 0, v's from bit 16
} Footprint;

// As shaders/splat.glsl; 0 where it is dropped.
static inline float splat_alpha(float opacity, const float uv[2]) {
    float squared = uv[0] * uv[0] + uv[1] * uv[1];
    float alpha = fminf(opacity * expf(-0.5F * squared), 0.99F);
    return squared > 9 || alpha < FAINTEST_SPLAT ? 0 : alpha;
}

static inline void footprint_uv_at(const Footprint *print, float x, float y, float uv[2]) {
    uv[0] =
        ((x - print->x) * print->major[0] + (y - print->y) * print->major[1]) / print->sigmas[0];
    uv[1] =
        ((y - print->y) * print->major[0] - (x - print->x) * print->major[1]) / print->sigmas[1];
}

// Half the width, or with `axis` 1 half the height, of its box on screen.
static inline float footprint_reach(const Footprint *print, int axis) {
    float along = print->major[axis] * print->sigmas[0];
    float across = print->major[1 - axis] * print->sigmas[1];
    return print->radius * sqrtf(along * along + across * across);
}

typedef struct {
    float uv[2];
    double x, y;
} FootprintCorner;

// What is drawn for it, counter-clockwise, with `margin` pixels to spare. Returns their count.
static inline int footprint_corners(const Footprint *print, float margin,
                                    FootprintCorner corners[4]) {
    float low[2];
    float high[2];
    for (int axis = 0; axis < 2; axis++) {
        uint32_t bits = print->slices >> (axis * FOOTPRINT_SLICES) & 0xFFFF;
        float slice = 2 * print->radius / FOOTPRINT_SLICES;
        float spare = margin / print->sigmas[axis];
        low[axis] = (float)__builtin_ctz(bits) * slice - print->radius - spare;
        high[axis] = (float)(32 - __builtin_clz(bits)) * slice - print->radius + spare;
    }
    for (int i = 0; i < 4; i++) {
        corners[i].uv[0] = i == 1 || i == 2 ? high[0] : low[0];
        corners[i].uv[1] = i >= 2 ? high[1] : low[1];
    }
    // A triangle covers more than a quad, but halves the driver's work of setting up, and has no
    // diagonal along which blocks are shaded twice.
    enum { LARGEST_TRIANGLE = 5000 };
    static const float ROOT_3 = 1.7321F;
    float area = (high[0] - low[0]) * (high[1] - low[1]);
    float radius = print->radius + margin / print->sigmas[1];
    int count = area * print->sigmas[0] * print->sigmas[1] < LARGEST_TRIANGLE ? 3 : 4;
    if (count == 3 && 2 * area < 3 * ROOT_3 * radius * radius) { // round the rectangle
        corners[1].uv[0] = 2 * high[0] - low[0];
        corners[2] = (FootprintCorner){.uv = {low[0], 2 * high[1] - low[1]}};
    } else if (count == 3) { // round the circle
        corners[0] = (FootprintCorner){.uv = {-radius, -ROOT_3 * radius}};
        corners[1] = (FootprintCorner){.uv = {2 * radius, 0}};
        corners[2] = (FootprintCorner){.uv = {-radius, ROOT_3 * radius}};
    }
    for (int i = 0; i < count; i++) {
        double along = (double)corners[i].uv[0] * print->sigmas[0];
        double across = (double)corners[i].uv[1] * print->sigmas[1];
        corners[i].x = print->x + along * print->major[0] - across * print->major[1];
        corners[i].y = print->y + along * print->major[1] + across * print->major[0];
    }
    return count;
}
