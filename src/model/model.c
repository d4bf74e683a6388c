#include "model/model.h"

static bool keeps_axes(const Transform *transform) {
    for (int i = 0; i < 3; i++) {
        Vector axis = transform->axes[i];
        if ((axis.x != 0) + (axis.y != 0) + (axis.z != 0) > 1) {
            return false;
        }
    }
    return true;
}

void primitive_add_to_bounds(const Primitive *primitive, const Transform *transform,
                             Bounds *bounds) {
    if (keeps_axes(transform) && !bounds_are_empty(&primitive->bounds)) {
        bounds_add(bounds, transform_point(transform, primitive->bounds.low));
        bounds_add(bounds, transform_point(transform, primitive->bounds.high));
        return;
    }
    Bounds grown = *bounds;
    for (size_t corner = 0; corner < 3 * (size_t)primitive->triangle_count; corner++) {
        bounds_add(&grown, transform_point(transform, primitive_point(primitive, corner)));
    }
    *bounds = grown;
}

void model_finish(Model *model) {
    for (size_t i = 0; i < model->blocks.count; i++) {
        free(model->blocks.items[i]);
    }
    for (size_t i = 0; i < model->images.count; i++) {
        free(model->images.items[i].path);
        buffer_finish(&model->images.items[i].bytes);
    }
    for (size_t i = 0; i < model->materials.count; i++) {
        free(model->materials.items[i].name);
    }
    array_finish(&model->blocks);
    string_array_finish(&model->warnings);
    string_array_finish(&model->files);
    string_array_finish(&model->node_names);
    array_finish(&model->images);
    array_finish(&model->materials);
    array_finish(&model->primitives);
    array_finish(&model->instances);
}
