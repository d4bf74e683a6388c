// The equations are those of KHR_gaussian_splatting, with the constants of Kerbl et al. (2023).
#include "scene/splats/project.h"

#include "base/threads.h"
#include "image/srgb.h"
#include "scene/shape.h"
#include "scene/splats/hidden.h"

enum { RANGE_SIZE = 16384 };
static const double DILATION = 0.3; // in square pixels
static const double JACOBIAN_LIMIT = 1.3;

typedef struct {
    const Scene *scene;
    const Shape *shape;
    Mesh *mesh;
    const Splats *splats;
    Transform to_view;
    Vector eye; // in the model's own coordinates
} Projector;

static Projector projector_of(Scene *scene, const Shape *shape) {
    Mesh *mesh = &scene->meshes.items[shape->geometry];
    const Transform *placed = &mesh->transform;
    Projector projector = {scene, shape, mesh, mesh->primitive->splats,
                           .to_view.origin = view_point(&scene->view, placed->origin)};
    for (int i = 0; i < 3; i++) {
        projector.to_view.axes[i] = view_direction(&scene->view, placed->axes[i]);
    }
    // The rows of the inverse are those of the matrix for normals, over the determinant.
    Transform rows = transform_for_normals(placed);
    Vector eye = vector_subtract(scene->view.eye, placed->origin);
    projector.eye =
        vector_scale((Vector){vector_dot(rows.axes[0], eye), vector_dot(rows.axes[1], eye),
                              vector_dot(rows.axes[2], eye)},
                     1 / vector_dot(rows.axes[0], placed->axes[0]));
    return projector;
}

// Symmetric, in square pixels.
typedef struct {
    double xx, xy, yy;
} Covariance;

// `at` is the centre on screen, from the image's middle.
static Covariance covariance_of(const Projector *projector, const Splat *splat, const double at[2],
                                double scale) {
    const View *view = &projector->scene->view;
    double slopes[2] = {0, 0};
    for (int i = 0; view->perspective && i < 2; i++) {
        double limit = JACOBIAN_LIMIT * (i == 0 ? view->width : view->height) / 2;
        slopes[i] =
            CLAMP(at[i], view->principal[i] - limit, view->principal[i] + limit) / view->focal;
    }
    Transform own = splat_axes(splat);
    Covariance sum = {0};
    for (int i = 0; i < 3; i++) {
        Vector axis = transform_direction(&projector->to_view, own.axes[i]);
        double x = scale * (axis.x - slopes[0] * axis.z);
        double y = scale * (axis.y - slopes[1] * axis.z);
        sum = (Covariance){sum.xx + x * x, sum.xy + x * y, sum.yy + y * y};
    }
    return sum;
}

// Returns the share of its opacity that an antialiased splat keeps.
static double set_axes(Footprint *print, Covariance of) {
    double half_gap = (of.xx - of.yy) / 2;
    double spread = sqrt(half_gap * half_gap + of.xy * of.xy);
    double larger = (of.xx + of.yy) / 2 + spread;
    double smaller = MAX(larger - 2 * spread, 0);
    double x = half_gap >= 0 ? half_gap + spread : of.xy;
    double y = half_gap >= 0 ? of.xy : spread - half_gap;
    double length = sqrt(x * x + y * y);
    print->major[0] = length > 0 ? (float)(x / length) : 1;
    print->major[1] = length > 0 ? (float)(y / length) : 0;
    print->sigmas[0] = (float)sqrt(larger + DILATION);
    print->sigmas[1] = (float)sqrt(smaller + DILATION);
    return sqrt(larger * smaller) / ((double)print->sigmas[0] * print->sigmas[1]);
}

// False for one that cannot show.
static bool project(const Projector *projector, const Splat *splat, Footprint *print) {
    static const double FARTHEST_PIXEL = 1e15;
    const Scene *scene = projector->scene;
    const View *view = &scene->view;
    Vector seen = transform_point(&projector->to_view, vector_from_floats(splat->centre));
    if (splat->opacity < FAINTEST_SPLAT ||
        !(seen.z >= view->near &&
          seen.z <= (scene->settings.camera.has_far ? MIN(view->far, 1e30) : 1e30))) {
        return false;
    }
    double scale = view->focal / view_divisor(view, seen.z);
    double at[] = {seen.x * scale, seen.y * scale};
    Covariance covariance = covariance_of(projector, splat, at, scale);
    if (!(fabs(at[0]) + fabs(at[1]) + sqrt(covariance.xx + covariance.yy) < FARTHEST_PIXEL)) {
        return false;
    }
    double kept = set_axes(print, covariance);
    float opacity =
        projector->mesh->is_antialiased ? (float)(splat->opacity * kept) : splat->opacity;
    if (opacity < FAINTEST_SPLAT) {
        return false;
    }
    print->x = (float)(at[0] + view->width / 2.0);
    print->y = (float)(at[1] + view->height / 2.0);
    print->radius = sqrtf(CLAMP(2 * logf(opacity / FAINTEST_SPLAT), 1e-4F, 9));
    print->depth = (float)seen.z;
    bool by_distance = scene->settings.sort == SORT_DISTANCE && view->perspective;
    print->key = by_distance ? (float)fmin(view_distance(view, seen), 1e30) : print->depth;
    print->color[3] = opacity;
    print->slices = ALL_SLICES;
    return fabs(at[0]) - footprint_reach(print, 0) < view->width / 2.0 &&
           fabs(at[1]) - footprint_reach(print, 1) < view->height / 2.0;
}

static void project_range(void *context, size_t range) {
    const Projector *projector = context;
    for (size_t i = range * RANGE_SIZE; i < MIN((range + 1) * RANGE_SIZE, projector->splats->count);
         i++) {
        Footprint *print = &projector->mesh->footprints[i];
        print->number = (uint32_t)i;
        if (!project(projector, &projector->splats->items[i], print)) {
            print->slices = 0;
        }
    }
}

// The real spherical harmonics of degrees 1 to 3, in the order and with the signs of the files.
static void evaluate_basis(Vector direction, float basis[MOST_HARMONICS]) {
    float x = (float)direction.x;
    float y = (float)direction.y;
    float z = (float)direction.z;
    float xx = x * x;
    float yy = y * y;
    float zz = z * z;
    memcpy(basis,
           (float[]){-0.48860251F * y, 0.48860251F * z, -0.48860251F * x, 1.09254843F * x * y,
                     -1.09254843F * y * z, 0.31539157F * (2 * zz - xx - yy), -1.09254843F * x * z,
                     0.54627422F * (xx - yy), -0.59004359F * y * (3 * xx - yy),
                     2.89061144F * x * y * z, -0.45704580F * y * (4 * zz - xx - yy),
                     0.37317633F * z * (2 * zz - 3 * xx - 3 * yy),
                     -0.45704580F * x * (4 * zz - xx - yy), 1.44530572F * z * (xx - yy),
                     -0.59004359F * x * (xx - 3 * yy)},
           MOST_HARMONICS * sizeof *basis);
}

static void set_color(const Projector *projector, Footprint *print) {
    const Splats *splats = projector->splats;
    const Splat *splat = &splats->items[print->number];
    size_t set = splats->set_numbers ? splats->set_numbers[print->number] : print->number;
    Vector direction =
        vector_unit(vector_subtract(vector_from_floats(splat->centre), projector->eye));
    size_t count = isfinite(direction.x) ? splats->harmonic_count : 0;
    float basis[MOST_HARMONICS];
    evaluate_basis(direction, basis);
    bool is_linear = projector->scene->settings.linear;
    for (size_t channel = 0; channel < 3; channel++) {
        float value = splat->color[channel];
        for (size_t i = 0; i < count; i++) {
            value += basis[i] * float_from_half(splats->harmonics[3 * (set * count + i) + channel]);
        }
        value = CLAMP(value, 0, MAX_BRIGHTNESS);
        value =
            is_linear == splats->is_linear ? value : (is_linear ? srgb_decode : srgb_encode)(value);
        print->color[channel] = value * projector->shape->color[channel];
    }
}

static void color_range(void *context, size_t range) {
    const Projector *projector = context;
    const Mesh *mesh = projector->mesh;
    for (size_t i = range * RANGE_SIZE; i < MIN((range + 1) * RANGE_SIZE, mesh->footprint_count);
         i++) {
        set_color(projector, &mesh->footprints[i]);
    }
}

static void drop_unseen(Mesh *mesh) {
    uint32_t kept = 0;
    for (size_t i = 0; i < mesh->footprint_count; i++) {
        mesh->footprints[kept] = mesh->footprints[i];
        kept += mesh->footprints[i].slices != 0;
    }
    mesh->footprint_count = kept;
    mesh->footprints = memory_resize(mesh->footprints, MAX(kept, 1), sizeof(Footprint));
}

static void for_each_range(Projector *projector, void (*body)(void *context, size_t range)) {
    parallel_for(((size_t)projector->mesh->footprint_count + RANGE_SIZE - 1) / RANGE_SIZE,
                 processor_count(), body, projector);
}

void scene_project_splats(Scene *scene) {
    ARRAY(Projector) projectors = {0};
    for (size_t i = 0; scene->splat_count > 0 && i < scene->shapes.count; i++) {
        if (shape_is_splats(scene, &scene->shapes.items[i])) {
            Projector projector = projector_of(scene, &scene->shapes.items[i]);
            Mesh *mesh = projector.mesh;
            mesh->footprint_count = (uint32_t)projector.splats->count;
            mesh->footprints =
                memory_resize(mesh->footprints, mesh->footprint_count, sizeof(Footprint));
            for_each_range(&projector, project_range);
            array_push(&projectors, projector);
        }
    }
    if (projectors.count > 0) {
        scene_trim_hidden_splats(scene);
    }
    scene->footprint_count = 0;
    for (size_t i = 0; i < projectors.count; i++) {
        drop_unseen(projectors.items[i].mesh);
        for_each_range(&projectors.items[i], color_range);
        scene->footprint_count += projectors.items[i].mesh->footprint_count;
    }
    array_finish(&projectors);
}
