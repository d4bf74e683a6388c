// The default pose of a primitive: its morph targets at their weights, and then its skin.
#include <stdio.h>
#include <string.h>

#include "model/gltf/gltf.h"

// Products of a vertex and a target or a joint, in one primitive.
static const double MOST_STEPS = 1e9;

static float *own_copy(Gltf *gltf, Floats *floats) {
    float *copy =
        floats->values ? reader_allocate(gltf->reader, floats->count, 3 * sizeof *copy) : NULL;
    if (copy) {
        floats->values = memcpy(copy, floats->values, floats->count * 3 * sizeof *copy);
    }
    return copy;
}

static void morph(Gltf *gltf, const json_t *targets, const json_t *weights, const char *name,
                  Floats *floats) {
    float *values = NULL;
    size_t count = MIN(json_array_size(targets), json_array_size(weights));
    for (size_t i = 0; floats->values && i < count && !gltf->reader->failed; i++) {
        double weight = json_number_value(json_array_get(weights, i));
        const json_t *index = json_object_get(json_array_get(targets, i), name);
        Floats moves = weight == 0 ? (Floats){0} : gltf_any_floats(gltf, index);
        if (!moves.values) {
            continue;
        }
        if (moves.width != 3 || moves.count < floats->count) {
            reader_fail(gltf->reader, "a morph target does not fit its %s", name);
        } else if ((double)count * (double)floats->count > MOST_STEPS) {
            reader_fail(gltf->reader, "its morph targets are too much work");
        }
        values = values ? values : own_copy(gltf, floats);
        for (size_t j = 0; values && !gltf->reader->failed && j < 3 * floats->count; j++) {
            values[j] = (float)(values[j] + weight * moves.values[j]);
        }
    }
}

// The caller frees them.
static Transform *read_joints(Gltf *gltf, const json_t *skin, size_t *count) {
    const json_t *nodes = gltf_array(gltf, skin, "joints");
    Floats binds = gltf_floats(gltf, json_object_get(skin, "inverseBindMatrices"));
    *count = json_array_size(nodes);
    Transform *joints = memory_zeroed(*count, sizeof *joints);
    if (binds.values && (binds.width != 16 || binds.count < *count)) {
        reader_fail(gltf->reader, "its skin lacks a matrix for each joint");
    }
    for (size_t i = 0; i < *count && !gltf->reader->failed; i++) {
        uint32_t node = gltf_index(gltf, json_array_get(nodes, i), "nodes");
        double columns[16];
        for (size_t j = 0; j < 16; j++) {
            columns[j] = binds.values ? binds.values[16 * i + j] : (float)(j % 5 == 0);
        }
        Transform bind = gltf_matrix(columns);
        joints[i] =
            node == NO_INDEX ? bind : transform_combine(&gltf->nodes.items[node].world, &bind);
    }
    return joints;
}

enum { MOST_JOINT_SETS = 4 };

typedef struct {
    Transform *joints;
    size_t joint_count, set_count;
    const float *numbers[MOST_JOINT_SETS], *weights[MOST_JOINT_SETS];
} Skin;

static Transform blend_joints(Gltf *gltf, const Skin *skin, size_t vertex) {
    Transform sum = {0};
    for (size_t i = 0; i < 4 * skin->set_count; i++) {
        float joint = skin->numbers[i / 4][4 * vertex + i % 4];
        float weight = skin->weights[i / 4][4 * vertex + i % 4];
        if (weight == 0) {
            continue;
        }
        if (joint < 0 || joint >= (double)skin->joint_count) {
            reader_fail(gltf->reader, "joint %g is out of range: its skin has %zu", joint,
                        skin->joint_count);
            break;
        }
        const Transform *part = &skin->joints[(size_t)joint];
        sum.origin = vector_add(sum.origin, vector_scale(part->origin, weight));
        for (int axis = 0; axis < 3; axis++) {
            sum.axes[axis] = vector_add(sum.axes[axis], vector_scale(part->axes[axis], weight));
        }
    }
    return sum;
}

static void apply_skin(Gltf *gltf, const json_t *primitive, const json_t *json, Pose *pose) {
    Skin skin = {0};
    skin.joints = read_joints(gltf, json, &skin.joint_count);
    size_t count = pose->positions.count;
    for (size_t set = 0; set == skin.set_count && set < MOST_JOINT_SETS; set++) {
        char name[32];
        (void)snprintf(name, sizeof name, "JOINTS_%zu", set);
        skin.numbers[set] = gltf_attribute(gltf, primitive, name, count).values;
        (void)snprintf(name, sizeof name, "WEIGHTS_%zu", set);
        skin.weights[set] = gltf_attribute(gltf, primitive, name, count).values;
        skin.set_count += skin.numbers[set] && skin.weights[set];
    }
    float *positions = own_copy(gltf, &pose->positions);
    float *normals = own_copy(gltf, &pose->normals);
    size_t mirrored = 0;
    for (size_t i = 0; positions && i < count && !gltf->reader->failed; i++) {
        Transform blended = blend_joints(gltf, &skin, i);
        mirrored += transform_mirrors(&blended);
        vector_to_floats(transform_point(&blended, vector_from_floats(positions + 3 * i)),
                         positions + 3 * i);
        if (normals) {
            Transform turned = transform_for_normals(&blended);
            vector_to_floats(
                vector_unit(transform_direction(&turned, vector_from_floats(normals + 3 * i))),
                normals + 3 * i);
        }
    }
    pose->mirrored = 2 * mirrored > count;
    free(skin.joints);
}

bool gltf_is_skinned(const json_t *primitive, const Node *node) {
    const json_t *attributes = json_object_get(primitive, "attributes");
    return json_is_number(json_object_get(node->json, "skin")) &&
           json_object_get(attributes, "JOINTS_0") && json_object_get(attributes, "WEIGHTS_0");
}

void gltf_pose(Gltf *gltf, const json_t *primitive, const Node *node, Pose *pose) {
    const json_t *mesh =
        gltf_item(gltf, "meshes", gltf_index(gltf, json_object_get(node->json, "mesh"), "meshes"));
    const json_t *weights = gltf_array(gltf, node->json, "weights");
    const json_t *targets = gltf_array(gltf, primitive, "targets");
    weights = weights ? weights : gltf_array(gltf, mesh, "weights");
    const float *unposed = pose->positions.values;
    pose->normals.count = pose->normals.values ? pose->positions.count : 0;
    morph(gltf, targets, weights, "POSITION", &pose->positions);
    morph(gltf, targets, weights, "NORMAL", &pose->normals);
    if (gltf_is_skinned(primitive, node)) {
        uint32_t skin = gltf_index(gltf, json_object_get(node->json, "skin"), "skins");
        apply_skin(gltf, primitive, gltf_item(gltf, "skins", skin), pose);
    }
    for (size_t i = 0; pose->positions.values != unposed && i < 3 * pose->positions.count; i++) {
        if (!isfinite(pose->positions.values[i])) {
            reader_fail(gltf->reader, "a posed position is NaN or infinite");
        }
    }
}
