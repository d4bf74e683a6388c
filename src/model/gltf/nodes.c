// The tree of nodes: which are drawn, and where.
#include "model/gltf/gltf.h"

#define INSTANCING "EXT_mesh_gpu_instancing"

Transform gltf_matrix(const double columns[16]) {
    return (Transform){{{columns[0], columns[1], columns[2]},
                        {columns[4], columns[5], columns[6]},
                        {columns[8], columns[9], columns[10]}},
                       {columns[12], columns[13], columns[14]}};
}

static RigNode read_placement(Gltf *gltf, const Node *node) {
    RigNode placed = {node->parent, gltf_array(gltf, node->json, "matrix") != NULL, .trs = UNMOVED};
    double columns[16] = {0};
    if (placed.has_matrix) {
        gltf_numbers(gltf, node->json, "matrix", columns, 16);
    } else {
        gltf_numbers(gltf, node->json, "translation", placed.trs.translation, 3);
        gltf_numbers(gltf, node->json, "rotation", placed.trs.rotation, 4);
        gltf_numbers(gltf, node->json, "scale", placed.trs.scale, 3);
    }
    placed.local = placed.has_matrix ? gltf_matrix(columns) : trs_transform(&placed.trs);
    return placed;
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

static void place_node(Gltf *gltf, uint32_t number) {
    Rig *rig = gltf->reader->model->rig;
    gltf_enter(gltf, "node", number);
    RigNode node = read_placement(gltf, &gltf->nodes.items[number]);
    const json_t *visibility =
        gltf_extension(gltf->nodes.items[number].json, "KHR_node_visibility");
    gltf->nodes.items[number].is_hidden =
        json_is_false(json_object_get(visibility, "visible")) ||
        (node.parent != NO_INDEX && gltf->nodes.items[node.parent].is_hidden);
    gltf->worlds[number] = node.parent == NO_INDEX
                               ? node.local
                               : transform_combine(&gltf->worlds[node.parent], &node.local);
    if (!transform_is_modest(&gltf->worlds[number])) {
        reader_fail(gltf->reader, "its transform is too large to be finite");
    }
    if (rig) {
        array_resize(&rig->nodes, gltf->nodes.count);
        rig->nodes.items[number] = node;
        array_push(&rig->order, number);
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
        place_node(gltf, listed->items[i]);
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
    gltf_read_animations(gltf);
    gltf->worlds = memory_zeroed(gltf->nodes.count, sizeof *gltf->worlds);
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
    return trs_transform(&trs);
}
