#include "parse/cameras.h"

#include "scene/ground.h"
#include "scene/orbit.h"

typedef ARRAY(const Scene *) SceneArray;

// Where a camera with no far plane can stop.
static double farthest_depth(const Camera *camera, const Bounds *bounds) {
    double reach = vector_length(vector_subtract(bounds_centre(bounds), camera->eye)) +
                   vector_length(vector_subtract(bounds->high, bounds->low));
    return 2 * camera->near + (isfinite(reach) && reach > 0 ? reach : 1);
}

// `framed` has the scenes whose shapes it must show.
static void settle(Scene *one, const SceneArray *framed, Diagnostics *diagnostics) {
    Settings *settings = &one->settings;
    Camera *camera = &settings->camera;
    Bounds bounds = BOUNDS_EMPTY;
    for (size_t i = 0; (camera->kind == CAMERA_ORBIT || isinf(camera->far)) && i < framed->count;
         i++) {
        scene_add_to_bounds(framed->items[i], &bounds);
    }
    const char *problem = camera->kind == CAMERA_MODEL ? "'camera model' needs a model" : NULL;
    if (camera->kind == CAMERA_ORBIT && !orbit_fit(settings, &bounds)) {
        problem = "the shapes are too large, or too far from the origin, for camera orbit";
    } else if (camera->kind == CAMERA_ORBIT && camera->is_tight && !camera->tilts) {
        orbit_tighten(settings, framed->items, framed->count);
    } else if (isinf(camera->far)) {
        camera->far = farthest_depth(camera, &bounds);
    }
    for (size_t i = 0; camera->kind == CAMERA_ORBIT && i < framed->count; i++) {
        camera_reach_ground(camera, &framed->items[i]->ground);
    }
    if (problem) {
        source_report(&one->source, diagnostics, STATUS_BAD_INPUT, settings->spans[SETTING_CAMERA],
                      "%s", problem);
    }
}

// Canvases that take the scene's camera share its framing, so that they line up with it.
void scene_settle_cameras(Scene *scene, Diagnostics *diagnostics) {
    SceneArray sharing = {0};
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        const Scene *one = scene_or_canvas(scene, i);
        if (one == scene || (one->inherits[SETTING_CAMERA] && !one->unused)) {
            array_push(&sharing, one);
        }
    }
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        Scene *one = scene_or_canvas(scene, i);
        if (one->inherits[SETTING_CAMERA]) {
            one->settings.camera = scene->settings.camera;
        }
        bool shares = one == scene || (one->inherits[SETTING_CAMERA] && !one->unused);
        settle(one, shares ? &sharing : &(SceneArray){(const Scene *[]){one}, 1, 1}, diagnostics);
    }
    array_finish(&sharing);
}
