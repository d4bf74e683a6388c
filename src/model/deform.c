// Morph targets and skins, as the glTF specification defines them.
#include <string.h>

#include "model/rig.h"

static float *own_copy(Model *owner, const float *values, size_t count) {
    float *copy = memory_allocate(count, sizeof *copy);
    array_push(&owner->blocks, copy);
    owner->size += count * sizeof *copy;
    return memcpy(copy, values, count * sizeof *copy);
}

Attribute *primitive_morphed(Primitive *primitive, Morphed kind, size_t *width) {
    Attribute *attributes[] = {&primitive->positions, &primitive->normals, &primitive->tangents,
                               &primitive->colors};
    *width = kind >= MORPH_UV ? 2 : kind >= MORPH_TANGENT ? 4 : 3;
    return kind >= MORPH_UV ? &primitive->uvs[kind - MORPH_UV] : attributes[kind];
}

static void add_moves(float *values, size_t width, size_t count, const Target *target, Morphed kind,
                      double weight) {
    const float *moves = target->moves[kind];
    size_t moved = target->widths[kind];
    for (size_t i = 0; moves && weight != 0 && i < count; i++) {
        for (size_t axis = 0; axis < moved; axis++) {
            values[width * i + axis] =
                (float)(values[width * i + axis] + weight * moves[moved * i + axis]);
        }
    }
}

// Gives the primitive its own copy of one attribute, with the targets added. NULL if neither they
// nor a skin can change it.
static float *morph(const Deformer *deformer, const double *weights, Morphed kind, Model *owner,
                    Primitive *primitive) {
    size_t width;
    Attribute *attribute = primitive_morphed(primitive, kind, &width);
    size_t count = deformer->vertex_count;
    bool changes = kind < MORPH_COLOR;
    for (size_t i = 0; i < deformer->targets.count; i++) {
        changes |= deformer->targets.items[i].moves[kind] != NULL;
    }
    if (!changes || !deformer->rest[kind]) {
        return NULL;
    }
    float *values = own_copy(owner, deformer->rest[kind], width * count);
    for (size_t i = 0; i < deformer->targets.count; i++) {
        add_moves(values, width, count, &deformer->targets.items[i], kind, weights[i]);
    }
    for (size_t i = 0; kind >= MORPH_COLOR && i < width * count; i++) {
        values[i] = !isfinite(values[i])  ? deformer->rest[kind][i]
                    : kind == MORPH_COLOR ? CLAMP(values[i], 0, 1)
                                          : values[i];
    }
    attribute->values = values;
    return values;
}

static bool blend_joints(const Deformer *deformer, const Transform *joints, size_t vertex,
                         Transform *sum, Buffer *why) {
    *sum = (Transform){0};
    for (size_t i = 0; i < 4 * deformer->set_count; i++) {
        float joint = deformer->joint_numbers[i / 4][4 * vertex + i % 4];
        float weight = deformer->joint_weights[i / 4][4 * vertex + i % 4];
        if (weight == 0) {
            continue;
        }
        if (joint < 0 || joint >= (double)deformer->joints.count) {
            return fail(why, "joint %g is out of range: its skin has %zu", joint,
                        deformer->joints.count);
        }
        const Transform *part = &joints[(size_t)joint];
        sum->origin = vector_add(sum->origin, vector_scale(part->origin, weight));
        for (int axis = 0; axis < 3; axis++) {
            sum->axes[axis] = vector_add(sum->axes[axis], vector_scale(part->axes[axis], weight));
        }
    }
    return true;
}

static void turn_direction(const Transform *transform, float *direction) {
    vector_to_floats(vector_unit(transform_direction(transform, vector_from_floats(direction))),
                     direction);
}

// `values` has the positions, normals and tangents.
static bool apply_skin(const Deformer *deformer, const Transform *worlds, float *values[3],
                       Primitive *primitive, Buffer *why) {
    Transform *joints = memory_zeroed(deformer->joints.count, sizeof *joints);
    for (size_t i = 0; i < deformer->joints.count; i++) {
        const Joint *joint = &deformer->joints.items[i];
        joints[i] = joint->node == NO_INDEX
                        ? joint->inverse_bind
                        : transform_combine(&worlds[joint->node], &joint->inverse_bind);
    }
    size_t mirrored = 0;
    size_t i = 0;
    for (Transform blended;
         i < deformer->vertex_count && blend_joints(deformer, joints, i, &blended, why); i++) {
        mirrored += transform_mirrors(&blended);
        vector_to_floats(transform_point(&blended, vector_from_floats(values[0] + 3 * i)),
                         values[0] + 3 * i);
        if (values[1]) {
            Transform turned = transform_for_normals(&blended);
            turn_direction(&turned, values[1] + 3 * i);
        }
        if (values[2]) {
            turn_direction(&blended, values[2] + 4 * i);
        }
    }
    primitive->mirrored = 2 * mirrored > deformer->vertex_count;
    free(joints);
    return i == deformer->vertex_count;
}

bool deform(const Deformer *deformer, const double *weights, const Transform *worlds, Model *owner,
            Primitive *primitive, Buffer *why) {
    size_t count = deformer->vertex_count;
    float *values[MORPH_COUNT];
    for (Morphed kind = 0; kind < MORPH_COUNT; kind++) {
        values[kind] = morph(deformer, weights, kind, owner, primitive);
    }
    if (deformer->is_skinned && !apply_skin(deformer, worlds, values, primitive, why)) {
        return false;
    }
    for (size_t i = 0; i < 3 * count; i++) {
        if (!isfinite(values[0][i])) {
            return fail(why, "a posed position is NaN or infinite");
        }
    }
    return true;
}
