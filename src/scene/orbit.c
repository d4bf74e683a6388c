#include "scene/orbit.h"

#include "scene/shape.h"

void scene_add_to_bounds(const Scene *scene, Bounds *bounds) {
    for (size_t i = 0; i < scene->shapes.count; i++) {
        if (!scene->shapes.items[i].screen) {
            shape_add_to_bounds(scene, &scene->shapes.items[i], bounds);
        }
    }
}

bool orbit_fit(Settings *settings, const Bounds *bounds) {
    Camera *camera = &settings->camera;
    bool empty = bounds_are_empty(bounds);
    double radius = empty ? 0 : vector_length(vector_subtract(bounds->high, bounds->low)) / 2;
    radius = radius > 1e-100 ? radius : 1;
    double spread = tan(camera->orbit_fov * M_PI / 360);
    double narrower = spread * fmin(1, (double)settings->width / settings->height);
    double distance = radius / sin(atan(narrower));

    Vector sine;
    Vector cosine;
    sine_and_cosine(camera->azimuth, &sine.x, &cosine.x);
    sine_and_cosine(camera->elevation, &sine.y, &cosine.y);
    camera->target = empty ? (Vector){0} : bounds_centre(bounds);
    camera->eye = vector_add(
        camera->target,
        vector_scale((Vector){cosine.y * sine.x, sine.y, cosine.y * cosine.x}, distance));
    camera->up = (Vector){-sine.y * sine.x, cosine.y, -sine.y * cosine.x};
    // Zooming narrows the view and leaves the eye, so that nothing gets behind it.
    camera->fov = atan(spread / camera->zoom) * 360 / M_PI;
    camera->near = fmax(0.9 * (distance - radius), 1e-9 * distance);
    camera->far = distance + 1.1 * radius;
    return isfinite(camera->far) && vector_length(vector_subtract(camera->eye, camera->target)) > 0;
}
