#include "scene/scene.h"

// An image of another shape than the lens's shows more or less at its sides, and is not stretched.
static void fit_lens(View *view, const Lens *lens) {
    static const double ROUNDING = 0.02;
    double up = view->height / lens->size[1];
    double across = view->width / lens->size[0];
    across = fabs(across / up - 1) <= ROUNDING ? across : up;
    view->focal = lens->focal[1] * up;
    view->principal[0] = (lens->centre[0] - lens->size[0] / 2) * across;
    view->principal[1] = (lens->size[1] / 2 - lens->centre[1]) * up;
    double stretch = lens->focal[0] * across / view->focal;
    double slopes[] = {view->principal[0] / view->focal, view->principal[1] / view->focal};
    view->to_x =
        vector_add(vector_scale(view->right, stretch), vector_scale(view->forward, slopes[0]));
    view->to_y = vector_add(view->up, vector_scale(view->forward, slopes[1]));
    view->right = vector_scale(view->right, 1 / stretch);
    view->ahead = vector_subtract(view->forward, vector_add(vector_scale(view->right, slopes[0]),
                                                            vector_scale(view->up, slopes[1])));
    view->is_skewed = true;
}

static View plain_view_of(const Settings *settings) {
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

View view_of(const Settings *settings) {
    View view = plain_view_of(settings);
    view.to_x = view.right;
    view.to_y = view.up;
    view.ahead = view.forward;
    if (settings->camera.lens.focal[0] > 0) {
        fit_lens(&view, &settings->camera.lens);
    }
    return view;
}
