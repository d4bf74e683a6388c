// Where a model reaches over its whole animation, so that all frames can share one framing.
#include "model/rig.h"

// The directions lead to the points of a cube of this side, which finds the hull to a few percent.
enum { SIDE = 5, DIRECTIONS = SIDE * SIDE * SIDE, MOMENTS = 48, MOST_CORNERS = 20000 };

static void reach_for(Vector point, double *reaches, Vector *farthest) {
    for (int i = 0; i < DIRECTIONS; i++) {
        int steps[] = {i % SIDE - SIDE / 2, i / SIDE % SIDE - SIDE / 2,
                       i / (SIDE * SIDE) - SIDE / 2};
        double reach = vector_dot(point, (Vector){steps[0], steps[1], steps[2]});
        if (reach > reaches[i]) {
            reaches[i] = reach;
            farthest[i] = point;
        }
    }
}

static void add_pose(const Model *pose, double *reaches, Vector *farthest) {
    size_t stride = 3 * pose->triangle_count / MOST_CORNERS | 1;
    for (size_t i = 0; i < pose->instances.count; i++) {
        const Instance *instance = &pose->instances.items[i];
        const Primitive *primitive = &pose->primitives.items[instance->primitive];
        // A part of few corners may be large, so it keeps them all.
        size_t count = primitive_corner_count(primitive);
        for (size_t corner = 0; corner < count; corner += MIN(stride, count / 64 + 1)) {
            reach_for(transform_point(&instance->transform, primitive_point(primitive, corner)),
                      reaches, farthest);
        }
    }
}

void model_find_sweep(Model *model) {
    double reaches[DIRECTIONS];
    Vector farthest[DIRECTIONS] = {0};
    for (int i = 0; i < DIRECTIONS; i++) {
        reaches[i] = -INFINITY;
    }
    for (int moment = 0; moment <= MOMENTS; moment++) {
        Buffer later = {0};
        Model *pose = model_pose(model, model->rig->duration * moment / MOMENTS, &later);
        if (pose) {
            add_pose(pose, reaches, farthest);
            model_destroy(pose);
        }
        buffer_finish(&later);
    }
    for (int i = 0; i < DIRECTIONS && reaches[i] > -INFINITY; i++) {
        array_push(&model->sweep, farthest[i]);
    }
}
