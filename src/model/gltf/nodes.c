// The tree of nodes: which are drawn, and where.
#include "model/gltf/gltf.h"

#define INSTANCING "EXT_mesh_gpu_instancing"

// Farther than this, products of coordinates would overflow.
static const double LARGEST_TRANSFORM = 1e60;

Transform gltf_matrix(const double columns[16]) {
    return (Transform){{{columns[0], columns[1], columns[2]},
                        {columns[4], columns[5], columns[6]},
                        {columns[8], columns[9], columns[10]}},
                       {columns[12], columns[13], columns[14]}};
}

typedef struct {
    double translation[3], rotation[4], scale[3];
} Trs;

static const Trs UNMOVED = {.rotation = {0, 0, 0, 1}, .scale = {1, 1, 1}};

static Transform from_trs(const Trs *trs) {
    double x = trs->rotation[0];
    double y = trs->rotation[1];
    double z = trs->rotation[2];
    double w = trs->rotation[3];
    double squared = x * x + y * y + z * z + w * w;
    double s = squared > 0 ? 2 / squared : 0;
    Vector axes[] = {{1 - s * (y * y + z * z), s * (x * y + w * z), s * (x * z - w * y)},
                     {s * (x * y - w * z), 1 - s * (x * x + z * z), s * (y * z + w * x)},
                     {s * (x * z + w * y), s * (y * z - w * x), 1 - s * (x * x + y * y)}};
    return (Transform){{vector_scale(axes[0], trs->scale[0]), vector_scale(axes[1], trs->scale[1]),
                        vector_scale(axes[2], trs->scale[2])},
                       {trs->translation[0], trs->translation[1], trs->translation[2]}};
}

static Transform local_transform(Gltf *gltf, const json_t *node) {
    if (gltf_array(gltf, node, "matrix")) {
        double columns[16] = {0};
        gltf_numbers(gltf, node, "matrix", columns, 16);
        return gltf_matrix(columns);
    }
    Trs trs = UNMOVED;
    gltf_numbers(gltf, node, "translation", trs.translation, 3);
    gltf_numbers(gltf, node, "rotation", trs.rotation, 4);
    gltf_numbers(gltf, node, "scale", trs.scale, 3);
    return from_trs(&trs);
}

// NO_INDEX for an item that is no node's number.
static uint32_t node_in(Gltf *gltf, const json_t *list, size_t item) {
    return gltf_index(gltf, json_array_get(list, item), "nodes");
}

static bool is_ancestor(const Gltf *gltf, uint32_t ancestor, uint32_t node) {
    for (size_t steps = 0; node != NO_INDEX && steps <= gltf->nodes.count; steps++) {
        if (node == ancestor) {
            return true;
        }
        node = gltf->nodes.items[node].parent;
    }
    return false;
}

static void link_nodes(Gltf *gltf) {
    uint32_t repeated[2] = {NO_INDEX, NO_INDEX}; // a child that had a parent already, and the other
    for (uint32_t i = 0; i < gltf_list_size(gltf, "nodes"); i++) {
        array_push(&gltf->nodes, (Node){.json = gltf_item(gltf, "nodes", i), .parent = NO_INDEX});
        array_push(&gltf->reader->model->node_names, gltf_name(gltf->nodes.items[i].json));
    }
    for (uint32_t i = 0; i < gltf->nodes.count; i++) {
        gltf_enter(gltf, "node", i);
        const json_t *children = gltf_array(gltf, gltf->nodes.items[i].json, "children");
        for (size_t j = 0; j < json_array_size(children); j++) {
            uint32_t child = node_in(gltf, children, j);
            if (child != NO_INDEX && gltf->nodes.items[child].parent != NO_INDEX) {
                repeated[0] = child;
                repeated[1] = i;
            } else if (child != NO_INDEX) {
                gltf->nodes.items[child].parent = i;
            }
        }
    }
    if (repeated[0] != NO_INDEX) {
        gltf_enter(gltf, "node", repeated[0]);
        reader_fail(gltf->reader, is_ancestor(gltf, repeated[0], repeated[1])
                                      ? "it is its own ancestor, so the nodes form a cycle"
                                      : "it is a child twice, which glTF forbids");
    }
}

// Adds the node and all below it, parents first and in file order.
static void list_tree(Gltf *gltf, uint32_t root, IndexArray *listed) {
    IndexArray stack = {0};
    array_push(&stack, root);
    while (stack.count > 0 && !gltf->reader->failed) {
        uint32_t node = stack.items[--stack.count];
        const json_t *children = gltf_array(gltf, gltf->nodes.items[node].json, "children");
        array_push(listed, node);
        for (size_t i = json_array_size(children); i > 0; i--) {
            uint32_t child = node_in(gltf, children, i - 1);
            if (child != NO_INDEX) {
                array_push(&stack, child);
            }
        }
    }
    array_finish(&stack);
}

static void check_size(Gltf *gltf, const Transform *transform) {
    if (!(vector_length(transform->axes[0]) + vector_length(transform->axes[1]) +
              vector_length(transform->axes[2]) + vector_length(transform->origin) <
          LARGEST_TRANSFORM)) {
        reader_fail(gltf->reader, "its transform is too large to be finite");
    }
}

// Lists every node. One that no root leads to is in a cycle, or below one.
static void place_nodes(Gltf *gltf, IndexArray *listed) {
    Node *nodes = gltf->nodes.items;
    bool *placed = memory_zeroed(gltf->nodes.count, sizeof *placed);
    for (uint32_t i = 0; i < gltf->nodes.count; i++) {
        if (nodes[i].parent == NO_INDEX) {
            list_tree(gltf, i, listed);
        }
    }
    for (size_t i = 0; i < listed->count; i++) {
        Node *node = &nodes[listed->items[i]];
        gltf_enter(gltf, "node", listed->items[i]);
        Transform local = local_transform(gltf, node->json);
        node->world = node->parent == NO_INDEX
                          ? local
                          : transform_combine(&nodes[node->parent].world, &local);
        check_size(gltf, &node->world);
        placed[listed->items[i]] = true;
    }
    for (uint32_t i = 0; i < gltf->nodes.count; i++) {
        if (!placed[i]) {
            gltf_enter(gltf, "node", i);
            reader_fail(gltf->reader, "its ancestors form a cycle");
        }
    }
    free(placed);
}

// Without a scene, every node is drawn.
static void keep_default_scene(Gltf *gltf, IndexArray *listed) {
    gltf_enter(gltf, NULL, 0);
    uint32_t chosen = gltf_index(gltf, json_object_get(gltf->root, "scene"), "scenes");
    const json_t *scene = gltf_item(gltf, "scenes", chosen == NO_INDEX ? 0 : chosen);
    const json_t *roots = gltf_array(gltf, scene, "nodes");
    bool *is_root = memory_zeroed(gltf->nodes.count, sizeof *is_root);
    for (size_t i = 0; i < json_array_size(roots); i++) {
        uint32_t root = node_in(gltf, roots, i);
        if (root != NO_INDEX) {
            is_root[root] = true;
        }
    }
    // Each node once, even where the scene lists one twice, or a child beside its parent.
    bool *in_scene = memory_zeroed(gltf->nodes.count, sizeof *in_scene);
    for (size_t i = 0; i < listed->count; i++) {
        uint32_t node = listed->items[i];
        uint32_t parent = gltf->nodes.items[node].parent;
        is_root[node] &= parent == NO_INDEX || !in_scene[parent];
        in_scene[node] = is_root[node] || (parent != NO_INDEX && in_scene[parent]);
    }
    listed->count = scene ? 0 : listed->count;
    for (size_t i = 0; i < json_array_size(roots); i++) {
        uint32_t root = node_in(gltf, roots, i);
        if (root != NO_INDEX && is_root[root]) {
            is_root[root] = false;
            list_tree(gltf, root, listed);
        }
    }
    free(in_scene);
    free(is_root);
}

void gltf_list_nodes(Gltf *gltf, IndexArray *drawn) {
    link_nodes(gltf);
    place_nodes(gltf, drawn);
    keep_default_scene(gltf, drawn);
}

static const json_t *instance_attribute(const Node *node, size_t which) {
    static const char *const names[] = {"TRANSLATION", "ROTATION", "SCALE"};
    return json_object_get(json_object_get(gltf_extension(node->json, INSTANCING), "attributes"),
                           names[which]);
}

size_t gltf_copy_count(Gltf *gltf, const Node *node) {
    for (size_t which = 0; which < 3; which++) {
        if (instance_attribute(node, which)) {
            return gltf_accessor_count(gltf, instance_attribute(node, which));
        }
    }
    return 1;
}

Transform gltf_copy_transform(Gltf *gltf, const Node *node, size_t copy) {
    Trs trs = UNMOVED;
    double *parts[] = {trs.translation, trs.rotation, trs.scale};
    for (size_t which = 0; which < 3; which++) {
        Floats floats = gltf_floats(gltf, instance_attribute(node, which));
        if (floats.values && (copy >= floats.count || floats.width != 3 + which % 2)) {
            reader_fail(gltf->reader, "the attributes of its instances do not agree");
        }
        for (size_t i = 0; floats.values && !gltf->reader->failed && i < floats.width; i++) {
            parts[which][i] = floats.values[copy * floats.width + i];
        }
    }
    Transform local = from_trs(&trs);
    return transform_combine(&node->world, &local);
}
