// A primitive's morph targets and skin.
#include <stdio.h>
#include <string.h>

#include "model/gltf/gltf.h"

// Products of a vertex and a target or a joint, in one primitive.
static const double MOST_STEPS = 1e9;

static Target read_target(Gltf *gltf, const json_t *json, const Deformer *deformer) {
    static const char *const names[] = {"POSITION", "NORMAL", "TANGENT", "COLOR_0"};
    uint32_t material = gltf->reader->model->primitives.items[deformer->primitive].material;
    Target target = {0};
    for (Morphed kind = 0; kind < MORPH_COUNT; kind++) {
        char name[32];
        if (kind < MORPH_UV) {
            (void)snprintf(name, sizeof name, "%s", names[kind]);
        } else {
            (void)snprintf(name, sizeof name, "TEXCOORD_%u",
                           gltf_uv_set(gltf, material, kind - MORPH_UV));
        }
        Floats moves =
            gltf_any_floats(gltf, deformer->rest[kind] ? json_object_get(json, name) : NULL);
        bool fits =
            moves.count >= deformer->vertex_count && (moves.width == (kind >= MORPH_UV ? 2U : 3U) ||
                                                      (kind == MORPH_COLOR && moves.width == 4));
        if (moves.values && !fits && kind < MORPH_COLOR) {
            reader_fail(gltf->reader, "a morph target does not fit its %s", name);
        } else if (moves.values && !fits) {
            reader_warn(gltf->reader, "a morph target does not fit its %s, which stays as it is",
                        name);
        }
        target.moves[kind] = fits ? moves.values : NULL;
        target.widths[kind] = (uint8_t)moves.width;
    }
    return target;
}

static void read_targets(Gltf *gltf, const json_t *primitive, const Node *node,
                         Deformer *deformer) {
    const json_t *mesh =
        gltf_item(gltf, "meshes", gltf_index(gltf, json_object_get(node->json, "mesh"), "meshes"));
    const json_t *weights = gltf_array(gltf, node->json, "weights");
    const json_t *targets = gltf_array(gltf, primitive, "targets");
    weights = weights ? weights : gltf_array(gltf, mesh, "weights");
    size_t count = deformer->vertex_count;
    size_t used = node->weights_move ? json_array_size(targets)
                                     : MIN(json_array_size(targets), json_array_size(weights));
    for (size_t i = 0; i < used && !gltf->reader->failed; i++) {
        double weight = json_number_value(json_array_get(weights, i));
        if (i < json_array_size(weights) && !json_is_number(json_array_get(weights, i))) {
            reader_warn(gltf->reader, "a morph weight that is not a number is taken as 0");
        }
        if (weight == 0 && !node->weights_move) {
            continue;
        }
        Target target = read_target(gltf, json_array_get(targets, i), deformer);
        array_push(&deformer->targets, target);
        array_push(&deformer->weights, weight);
        if ((double)used * (double)count > MOST_STEPS) {
            reader_fail(gltf->reader, "its morph targets are too much work");
        }
    }
}

static void read_skin(Gltf *gltf, const json_t *primitive, const Node *node, Deformer *deformer) {
    const json_t *skin =
        gltf_item(gltf, "skins", gltf_index(gltf, json_object_get(node->json, "skin"), "skins"));
    const json_t *nodes = gltf_array(gltf, skin, "joints");
    Floats binds = gltf_floats(gltf, json_object_get(skin, "inverseBindMatrices"));
    if (binds.values && (binds.width != 16 || binds.count < json_array_size(nodes))) {
        reader_fail(gltf->reader, "its skin lacks a matrix for each joint");
    }
    reader_allows_memory(gltf->reader, json_array_size(nodes), sizeof(Joint));
    for (size_t i = 0; i < json_array_size(nodes) && !gltf->reader->failed; i++) {
        double columns[16];
        for (size_t j = 0; j < 16; j++) {
            columns[j] = binds.values ? binds.values[16 * i + j] : (float)(j % 5 == 0);
        }
        array_push(&deformer->joints, (Joint){gltf_index(gltf, json_array_get(nodes, i), "nodes"),
                                              gltf_matrix(columns)});
    }
    for (size_t set = 0; set == deformer->set_count && set < MOST_JOINT_SETS; set++) {
        char name[32];
        (void)snprintf(name, sizeof name, "JOINTS_%zu", set);
        deformer->joint_numbers[set] =
            gltf_attribute(gltf, primitive, name, deformer->vertex_count).values;
        (void)snprintf(name, sizeof name, "WEIGHTS_%zu", set);
        deformer->joint_weights[set] =
            gltf_attribute(gltf, primitive, name, deformer->vertex_count).values;
        deformer->set_count += deformer->joint_numbers[set] && deformer->joint_weights[set];
    }
}

bool gltf_is_skinned(const json_t *primitive, const Node *node) {
    const json_t *attributes = json_object_get(primitive, "attributes");
    return json_is_number(json_object_get(node->json, "skin")) &&
           json_object_get(attributes, "JOINTS_0") && json_object_get(attributes, "WEIGHTS_0");
}

void gltf_pose(Gltf *gltf, const json_t *primitive, const Node *node, size_t vertex_count) {
    Reader *reader = gltf->reader;
    Model *model = reader->model;
    Primitive *posed = &model->primitives.items[model->primitives.count - 1];
    Deformer deformer = {.primitive = (uint32_t)model->primitives.count - 1,
                         .node = (uint32_t)(node - gltf->nodes.items),
                         .vertex_count = vertex_count,
                         .is_skinned = gltf_is_skinned(primitive, node)};
    for (Morphed kind = 0; kind < MORPH_COUNT; kind++) {
        deformer.rest[kind] = primitive_morphed(posed, kind, &(size_t){0})->values;
    }
    read_targets(gltf, primitive, node, &deformer);
    if (deformer.is_skinned) {
        read_skin(gltf, primitive, node, &deformer);
    }
    Buffer why = {0};
    bool moves = deformer.is_skinned || deformer.targets.count > 0;
    if (moves && reader_allows_memory(reader, vertex_count, 6 * sizeof(float)) &&
        !deform(&deformer, deformer.weights.items, gltf->worlds, model, posed, &why)) {
        reader_fail(reader, "%s", why.data);
    }
    buffer_finish(&why);
    if (model->rig && (deformer.is_skinned || (moves && node->weights_move))) {
        model->size +=
            deformer.joints.count * sizeof(Joint) + deformer.targets.count * sizeof(Target);
        array_push(&model->rig->deformers, deformer);
    } else {
        deformer_finish(&deformer);
    }
}
