#include "scene/scene.h"

View view_of(const Settings *settings) {
    const Camera *camera = &settings->camera;
    View view = {.width = settings->width, .height = settings->height};
    if (camera->kind == CAMERA_PIXELS) {
        view.eye = (Vector){view.width / 2.0, view.height / 2.0, PIXEL_CAMERA_REACH};
        view.right = (Vector){1, 0, 0};
        view.up = (Vector){0, -1, 0};
        view.forward = (Vector){0, 0, -1};
        view.focal = 1;
        view.far = 2 * PIXEL_CAMERA_REACH;
        return view;
    }
    view.perspective = camera->kind != CAMERA_ORTHO;
    view.eye = camera->eye;
    view.forward = vector_unit(vector_subtract(camera->target, camera->eye));
    view.right = vector_unit(vector_cross(view.forward, vector_unit(camera->up)));
    view.up = vector_cross(view.right, view.forward);
    view.focal =
        view.height / (view.perspective ? 2 * tan(camera->fov * M_PI / 360) : camera->height);
    view.near = camera->near;
    view.far = camera->far;
    return view;
}
