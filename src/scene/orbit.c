#include "scene/orbit.h"

#include "scene/shape.h"

// All frames of an animation share one framing, so a model that moves is framed by its sweep.
static bool is_framed(const Scene *scene, const Shape *shape) {
    return !shape->screen && !shape->is_ground &&
           !(shape->kind == SHAPE_MESH && shape_mesh(scene, shape)->is_swept);
}

void scene_add_to_bounds(const Scene *scene, Bounds *bounds) {
    for (size_t i = 0; i < scene->sweep.count; i++) {
        bounds_add(bounds, scene->sweep.items[i]);
    }
    for (size_t i = 0; i < scene->shapes.count; i++) {
        if (is_framed(scene, &scene->shapes.items[i])) {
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

// Where points appear, at a depth of 1.
typedef struct {
    View view;
    Bounds seen;
    bool turns; // so each stands for its circle about the vertical through `axis`
    Vector axis;
} Outline;

// The camera of a turntable looks along its own plane of x = 0, so half of a circle is enough.
static void add_circle(Outline *outline, Vector point) {
    const View *view = &outline->view;
    double radius = hypot(point.x - outline->axis.x, point.z - outline->axis.z);
    Vector middle = view_point(view, (Vector){outline->axis.x, point.y, outline->axis.z});
    Vector away = view_direction(view, vector_cross((Vector){0, 1, 0}, view->right));
    double receding = radius * away.z;
    double widest = radius / sqrt(middle.z * middle.z - receding * receding);
    for (int side = -1; side <= 1; side += 2) {
        bounds_add(&outline->seen,
                   (Vector){side * widest,
                            (middle.y + side * radius * away.y) / (middle.z + side * receding), 0});
    }
}

static void add_point(Outline *outline, Vector point) {
    if (outline->turns) {
        add_circle(outline, point);
        return;
    }
    Vector seen = view_point(&outline->view, point);
    bounds_add(&outline->seen, (Vector){seen.x / seen.z, seen.y / seen.z, 0});
}

// With `roughly`, a large mesh gives only some of its corners.
static void add_scene(Outline *outline, const Scene *scene, bool roughly) {
    enum { ROUGH_CORNERS = 20000 };
    for (size_t i = 0; i < scene->sweep.count; i++) {
        add_point(outline, scene->sweep.items[i]);
    }
    for (const Shape *shape = scene->shapes.items;
         shape && shape < scene->shapes.items + scene->shapes.count; shape++) {
        const Mesh *mesh = shape_mesh(scene, shape);
        size_t count = mesh                        ? primitive_corner_count(mesh->primitive)
                       : shape->kind == SHAPE_CUBE ? CUBE_POINTS
                                                   : 4;
        size_t step = roughly ? count / ROUGH_CORNERS | 1 : 1;
        for (size_t i = 0; i < count && is_framed(scene, shape); i += step) {
            add_point(outline,
                      mesh ? transform_point(&mesh->transform, primitive_point(mesh->primitive, i))
                           : scene->points.items[shape->geometry + i]);
        }
    }
}

void orbit_tighten(Settings *settings, const Scene *const *scenes, size_t count) {
    enum { MOVES = 2 };
    static const double SHARE = 0.9;
    Camera *camera = &settings->camera;
    Outline outline = {.turns = camera->turns, .axis = camera->target};
    double distance = vector_length(vector_subtract(camera->target, camera->eye));
    for (int move = 0; move <= MOVES; move++) {
        outline.view = view_of(settings);
        outline.seen = BOUNDS_EMPTY;
        for (size_t i = 0; i < count; i++) {
            add_scene(&outline, scenes[i], move < MOVES);
        }
        if (move < MOVES && !bounds_are_empty(&outline.seen)) {
            Vector middle = vector_scale(bounds_centre(&outline.seen), distance);
            Vector shift = vector_add(vector_scale(outline.view.right, middle.x),
                                      vector_scale(outline.view.up, middle.y));
            camera->eye = vector_add(camera->eye, shift);
            camera->target = vector_add(camera->target, shift);
        }
    }
    const Bounds *seen = &outline.seen;
    double spread = fmax(fmax(-seen->low.y, seen->high.y),
                         fmax(-seen->low.x, seen->high.x) * settings->height / settings->width);
    if (spread > 1e-9 && isfinite(spread)) {
        camera->fov = atan(spread / SHARE / camera->zoom) * 360 / M_PI;
    }
}
