// Affine transforms and boxes, in double precision.
#pragma once

#include "base/vector.h"

// Where the three unit axes and the origin end up.
typedef struct {
    Vector axes[3], origin;
} Transform;

#define TRANSFORM_IDENTITY ((Transform){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {0, 0, 0}})

static inline Vector vector_from_floats(const float *values) {
    return (Vector){values[0], values[1], values[2]};
}

static inline void vector_to_floats(Vector vector, float *values) {
    values[0] = (float)vector.x;
    values[1] = (float)vector.y;
    values[2] = (float)vector.z;
}

static inline Vector transform_direction(const Transform *transform, Vector direction) {
    return vector_add(vector_add(vector_scale(transform->axes[0], direction.x),
                                 vector_scale(transform->axes[1], direction.y)),
                      vector_scale(transform->axes[2], direction.z));
}

static inline Vector transform_point(const Transform *transform, Vector point) {
    return vector_add(transform_direction(transform, point), transform->origin);
}

// `inner` acts first.
static inline Transform transform_combine(const Transform *outer, const Transform *inner) {
    return (Transform){{transform_direction(outer, inner->axes[0]),
                        transform_direction(outer, inner->axes[1]),
                        transform_direction(outer, inner->axes[2])},
                       transform_point(outer, inner->origin)};
}

static inline bool transform_mirrors(const Transform *transform) {
    const Vector *axes = transform->axes;
    return vector_dot(vector_cross(axes[0], axes[1]), axes[2]) < 0;
}

// False for one so large that products of its coordinates would overflow.
static inline bool transform_is_modest(const Transform *transform) {
    const Vector *axes = transform->axes;
    return vector_length(axes[0]) + vector_length(axes[1]) + vector_length(axes[2]) +
               vector_length(transform->origin) <
           1e60;
}

// What carries normals along, but for their length and sign.
static inline Transform transform_for_normals(const Transform *transform) {
    const Vector *axes = transform->axes;
    return (Transform){.axes = {vector_cross(axes[1], axes[2]), vector_cross(axes[2], axes[0]),
                                vector_cross(axes[0], axes[1])}};
}

typedef struct {
    Vector low, high;
} Bounds;

#define BOUNDS_EMPTY ((Bounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline bool bounds_are_empty(const Bounds *bounds) {
    return bounds->low.x > bounds->high.x;
}

static inline void bounds_add(Bounds *bounds, Vector point) {
    Vector low = bounds->low;
    Vector high = bounds->high;
    bounds->low = (Vector){point.x < low.x ? point.x : low.x, point.y < low.y ? point.y : low.y,
                           point.z < low.z ? point.z : low.z};
    bounds->high =
        (Vector){point.x > high.x ? point.x : high.x, point.y > high.y ? point.y : high.y,
                 point.z > high.z ? point.z : high.z};
}

static inline Vector bounds_centre(const Bounds *bounds) {
    return vector_add(vector_scale(bounds->low, 0.5), vector_scale(bounds->high, 0.5));
}

// Exact at quarter turns, so that a shape turned by 90 degrees lies exactly in an axis plane.
static inline void sine_and_cosine(double degrees, double *sine, double *cosine) {
    static const double quarter_sines[] = {0, 1, 0, -1};
    double turned = fmod(degrees, 360);
    if (fmod(turned, 90) == 0) {
        int quarter = (int)(turned / 90) + 4;
        *sine = quarter_sines[quarter % 4];
        *cosine = quarter_sines[(quarter + 1) % 4];
    } else {
        *sine = sin(turned * M_PI / 180);
        *cosine = cos(turned * M_PI / 180);
    }
}
