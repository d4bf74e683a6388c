#include "scene/ground.h"

#include "scene/orbit.h"

// A soft shadow spreads with the height of what casts it.
static void add_room(Scene *scene, Vector centre, Vector size) {
    enum { POINTS = 24 };
    double margin = 0.25 * size.y + 0.12 * fmax(size.x, size.z);
    for (int i = 0; i < POINTS; i++) {
        Vector way = {0};
        sine_and_cosine(360.0 * i / POINTS, &way.z, &way.x);
        array_push(&scene->sweep, vector_add(centre, (Vector){way.x * (0.55 * size.x + margin), 0,
                                                              way.z * (0.55 * size.z + margin)}));
    }
}

void scene_place_ground(Scene *scene, const Shape *ground) {
    static const double RADII = 3;  // of the ground, in diagonals of what stands on it
    static const double GAP = 2e-5; // so that what lies on it is above it in every sort mode
    const Ground *wanted = &scene->settings.ground;
    Bounds bounds = BOUNDS_EMPTY;
    scene_add_to_bounds(scene, &bounds);
    if (bounds_are_empty(&bounds)) {
        return;
    }
    Vector centre = bounds_centre(&bounds);
    centre.y = wanted->has_level ? wanted->level : bounds.low.y;
    Vector size = vector_subtract(bounds.high, bounds.low);
    size.y = fmax(bounds.high.y - centre.y, 0);
    double radius = RADII * vector_length(size);
    centre.y -= GAP * vector_length(size);
    if (!isfinite(radius + vector_length(centre))) {
        return;
    }
    scene->ground = (Disc){centre, radius};
    for (int i = 0; i < 4; i++) {
        scene->points.items[ground->geometry + (uint32_t)i] = vector_add(
            centre, (Vector){i % 3 == 0 ? -radius : radius, 0, i < 2 ? radius : -radius});
    }
    add_room(scene, centre, size);
}

void camera_reach_ground(Camera *camera, const Disc *ground) {
    if (ground->radius > 0) {
        camera->near /= 8;
        camera->far =
            fmax(camera->far,
                 vector_length(vector_subtract(ground->centre, camera->eye)) + ground->radius);
    }
}
