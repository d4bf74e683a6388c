// A scene's triangles, ready for rays. They lie in a space of their own, in which all are within 1
// of the origin, so that floats serve for a scene of any size and place.
#pragma once

#include "base/stats.h"
#include "scene/shape.h"
#include "shadow/embree.h"

typedef struct {
    uint32_t shape;
    uint32_t piece; // a mesh's triangle; else twice the facet, plus 1 for its second half
} Caster;

typedef struct {
    ARRAY(Caster) casters;
    ARRAY(float) corners;
    ARRAY(int8_t)
    open_ways; // see ray_target_create(); a culled side lets light in, as it lets the eye
    float low[3], high[3]; // their box
    RayTarget *target;
} CasterSet;

typedef struct {
    Vector centre;
    double radius;
    CasterSet solid; // these stop every ray
    CasterSet others;
} Casters;

Cache *caster_cache_create(void);
// Scenes that differ only in their cameras or colours share the result. NULL on failure. Release it
// with cache_release().
const Casters *casters_acquire(Cache *cache, const Scene *scene, Stats *stats, Buffer *why);

static inline Vector casters_place(const Casters *casters, Vector world) {
    return vector_scale(vector_subtract(world, casters->centre), 1 / casters->radius);
}

static inline const float *caster_corners(const CasterSet *set, uint32_t triangle) {
    return set->corners.items + 9 * (size_t)triangle;
}

// Toward its front, at any length.
static inline Vector caster_normal(const CasterSet *set, uint32_t triangle) {
    const float *corners = caster_corners(set, triangle);
    Vector first = vector_from_floats(corners);
    return vector_cross(vector_subtract(vector_from_floats(corners + 3), first),
                        vector_subtract(vector_from_floats(corners + 6), first));
}

// Whether it shows a culled side to the eye, or a light, that lies in that direction.
static inline bool caster_is_open(const CasterSet *set, uint32_t triangle, Vector to_viewer) {
    int8_t way = set->open_ways.items[triangle];
    return way != 0 && way * vector_dot(caster_normal(set, triangle), to_viewer) > 0;
}

// Most rays from the ground pass by everything, and this tells so sooner than Embree does.
static inline bool ray_meets_box(const Ray *ray, const CasterSet *set) {
    float enters = ray->start;
    float leaves = ray->end;
    for (int i = 0; set->casters.count > 0 && i < 3; i++) {
        float to_low = (set->low[i] - ray->origin[i]) / ray->direction[i];
        float to_high = (set->high[i] - ray->origin[i]) / ray->direction[i];
        enters = MAX(MIN(to_low, to_high), enters);
        leaves = MIN(MAX(to_low, to_high), leaves);
    }
    return set->casters.count > 0 && enters <= leaves;
}

// Moves a ray's start past a hit.
static inline void ray_pass(Ray *ray, const Hit *hit) {
    ray->start = hit->distance * (1 + 4e-7F) + 1e-12F;
}
