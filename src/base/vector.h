// Three-vectors in double precision. cglm is single precision only, which cannot tell "coplanar"
// from "just behind"; it serves the colour arithmetic.
#pragma once

#include <math.h>
#include <stdbool.h>

typedef struct {
    double x, y, z;
} Vector;

static inline Vector vector_add(Vector a, Vector b) {
    return (Vector){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline Vector vector_subtract(Vector a, Vector b) {
    return (Vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline Vector vector_scale(Vector a, double factor) {
    return (Vector){a.x * factor, a.y * factor, a.z * factor};
}

static inline double vector_dot(Vector a, Vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vector vector_cross(Vector a, Vector b) {
    return (Vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double vector_length(Vector a) {
    return sqrt(vector_dot(a, a));
}

// The largest coordinate, ignoring sign.
static inline double vector_reach(Vector a) {
    double xy = fabs(a.x) > fabs(a.y) ? fabs(a.x) : fabs(a.y);
    return xy > fabs(a.z) ? xy : fabs(a.z);
}

// Not finite for the zero vector. Dividing keeps an axis exactly 1 long.
static inline Vector vector_unit(Vector a) {
    double length = vector_length(a);
    return (Vector){a.x / length, a.y / length, a.z / length};
}

// Whether a unit vector runs along x, y or z, but for rounding.
static inline bool vector_is_axis(Vector unit) {
    return fabs(unit.x) + fabs(unit.y) + fabs(unit.z) < 1 + 1e-13;
}
