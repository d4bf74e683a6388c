#include "model/model.h"

#include <string.h>

#include "model/rig.h"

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
    for (size_t corner = 0; corner < primitive_corner_count(primitive); corner++) {
        bounds_add(&grown, transform_point(transform, primitive_point(primitive, corner)));
    }
    *bounds = grown;
}

void primitive_measure(Primitive *primitive) {
    primitive->bounds = BOUNDS_EMPTY;
    primitive_add_to_bounds(primitive, &TRANSFORM_IDENTITY, &primitive->bounds);
    primitive->has_alpha = false;
    for (size_t corner = 0; primitive->colors.values && corner < primitive_corner_count(primitive);
         corner++) {
        const float *color = attribute_at(&primitive->colors, corner, 4);
        primitive->has_alpha |= color && color[3] < 1;
    }
}

ModelMaterial model_material_plain(void) {
    ModelMaterial material = {.color = {1, 1, 1, 1}, .alpha = MODEL_BLEND};
#define SET_PLAIN(name, width, plain)                                                              \
    for (int i = 0; i < (width); i++) {                                                            \
        material.finish.name[i] = plain;                                                           \
    }
    FINISH(SET_PLAIN)
    for (int kind = 0; kind < MAP_COUNT; kind++) {
        // Outside glTF, v counts from the bottom.
        material.maps[kind] = (Map){.image = NO_INDEX,
                                    .sampler.wrap = {WRAP_REPEAT, WRAP_REPEAT},
                                    .from_uv = {{1, 0, 0}, {0, -1, 1}}};
    }
    return material;
}

uint32_t model_choose(const StringArray *names, const char *wanted, const char *what, Buffer *why) {
    enum { MOST_LISTED = 50 };
    for (uint32_t i = 0; i < names->count; i++) {
        if (names->items[i] && strcmp(names->items[i], wanted) == 0) {
            return i;
        }
    }
    if (*wanted && !wanted[strspn(wanted, "0123456789")] &&
        strtoul(wanted, NULL, 10) < names->count) {
        return (uint32_t)strtoul(wanted, NULL, 10);
    }
    fail(why, "it has no %s '%.80s', %s", what, wanted,
         names->count > 0 ? "only" : "nor any other");
    for (size_t i = 0; i < MIN(names->count, MOST_LISTED); i++) {
        fail(why, names->items[i] ? "%s %zu '%.80s'" : "%s %zu", i > 0 ? "," : "", i,
             names->items[i]);
    }
    fail(why, "%s", names->count > MOST_LISTED ? " and more" : "");
    return NO_INDEX;
}

char *model_describe_size(const Model *model) {
    Vector size = vector_subtract(model->bounds.high, model->bounds.low);
    // What rounding leaves of a flat model's thickness would only confuse.
    double noise = 1e-7 * vector_reach(size);
    return bounds_are_empty(&model->bounds)
               ? NULL
               : string_printf("%.5g x %.5g x %.5g%s%s", size.x > noise ? size.x : 0,
                               size.y > noise ? size.y : 0, size.z > noise ? size.z : 0,
                               model->unit ? " " : "", model->unit ? model->unit : "");
}

void model_finish(Model *model) {
    for (size_t i = 0; i < model->blocks.count; i++) {
        free(model->blocks.items[i]);
    }
    array_finish(&model->blocks);
    array_finish(&model->cameras);
    array_finish(&model->lamps);
    array_finish(&model->primitives);
    array_finish(&model->instances);
    if (model->is_pose) {
        return;
    }
    for (size_t i = 0; i < model->images.count; i++) {
        free(model->images.items[i].path);
        buffer_finish(&model->images.items[i].bytes);
    }
    for (size_t i = 0; i < model->materials.count; i++) {
        free(model->materials.items[i].name);
    }
    rig_destroy(model->rig);
    array_finish(&model->sweep);
    string_array_finish(&model->animations);
    string_array_finish(&model->camera_names);
    string_array_finish(&model->warnings);
    string_array_finish(&model->files);
    string_array_finish(&model->node_names);
    string_array_finish(&model->variants);
    array_finish(&model->images);
    array_finish(&model->materials);
}

void model_destroy(Model *model) {
    if (model) {
        model_finish(model);
    }
    free(model);
}

void deformer_finish(Deformer *deformer) {
    array_finish(&deformer->joints);
    array_finish(&deformer->weights);
    array_finish(&deformer->targets);
}

void rig_destroy(Rig *rig) {
    if (!rig) {
        return;
    }
    for (size_t i = 0; i < rig->deformers.count; i++) {
        deformer_finish(&rig->deformers.items[i]);
    }
    array_finish(&rig->tracks);
    array_finish(&rig->deformers);
    array_finish(&rig->mounts);
    array_finish(&rig->order);
    array_finish(&rig->nodes);
    free(rig);
}
