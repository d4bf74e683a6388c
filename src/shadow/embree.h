// Rays against triangles, through Embree. The library is loaded at its first use. Thread-safe.
#pragma once

#include <stdint.h>

#include "base/buffer.h"

typedef struct RayTarget RayTarget;

typedef struct {
    float origin[3], direction[3];
    float start, end; // in lengths of the direction
} Ray;

typedef struct {
    uint32_t triangle;
    float distance;
    float u, v; // the shares of its second and third corners
} Hit;

// `corners` has nine floats for each triangle, and one more that is only read. `open_ways` is 1 for
// a triangle that does not block a ray along its normal, -1 for one that does not block a ray
// against it, and else 0. Both are borrowed. NULL on failure.
RayTarget *ray_target_create(const float *corners, const int8_t *open_ways, size_t count,
                             Buffer *why);
// Accepts NULL.
void ray_target_destroy(RayTarget *target);

// This one pays no heed to `open_ways`.
bool ray_find_nearest(const RayTarget *target, const Ray *ray, Hit *hit);
// Rays that run side by side are traced faster together.
enum { BUNDLE_SIZE = 8 };

typedef struct {
    float origins[3][BUNDLE_SIZE], directions[3][BUNDLE_SIZE];
    float ends[BUNDLE_SIZE];
} RayBundle;

static inline Ray ray_in_bundle(const RayBundle *bundle, int index) {
    Ray ray = {.end = bundle->ends[index]};
    for (int axis = 0; axis < 3; axis++) {
        ray.origin[axis] = bundle->origins[axis][index];
        ray.direction[axis] = bundle->directions[axis][index];
    }
    return ray;
}

// Of the rays whose bits are in `wanted`, gives the bits of those that are blocked.
unsigned ray_bundle_find_blocked(const RayTarget *target, const RayBundle *bundle, unsigned wanted);
