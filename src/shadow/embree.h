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

// `corners` has nine floats for each triangle, and one more that is only read. It is borrowed. NULL
// on failure.
RayTarget *ray_target_create(const float *corners, size_t count, Buffer *why);
// Accepts NULL.
void ray_target_destroy(RayTarget *target);

bool ray_find_nearest(const RayTarget *target, const Ray *ray, Hit *hit);
bool ray_is_blocked(const RayTarget *target, const Ray *ray);
