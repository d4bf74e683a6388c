// From the nodes that are drawn to the model's instances. They are counted before any is decoded.
#include "model/gltf/gltf.h"

// What is known of a mesh, which many nodes may share.
typedef struct {
    bool counted;
    double triangles, marks;          // the former counts two for each point or segment
    ARRAY(const json_t *) primitives; // those with triangles
    uint32_t first_added;             // plus 1, once they are in the model in the mesh's own pose
} Mesh;

static Mesh *mesh_of(Gltf *gltf, Mesh *meshes, uint32_t node) {
    gltf_enter(gltf, "node", node);
    uint32_t index =
        gltf_index(gltf, json_object_get(gltf->nodes.items[node].json, "mesh"), "meshes");
    if (index == NO_INDEX || gltf->nodes.items[node].is_hidden) {
        return NULL;
    }
    Mesh *mesh = &meshes[index];
    gltf_enter(gltf, "mesh", index);
    const json_t *primitives = gltf_array(gltf, gltf_item(gltf, "meshes", index), "primitives");
    for (size_t i = 0; !mesh->counted && i < json_array_size(primitives); i++) {
        const json_t *primitive = json_array_get(primitives, i);
        size_t triangles = gltf_triangle_count(gltf, primitive);
        mesh->triangles += (double)triangles;
        PrimitiveKind kind = gltf_primitive_kind(gltf, primitive);
        mesh->marks += kind == OF_POINTS || kind == OF_LINES ? (double)triangles / 2 : 0;
        if (triangles > 0) {
            array_push(&mesh->primitives, primitive);
        }
        if (triangles > 0 && gltf_extension(primitive, DRACO)) {
            interner_add(&gltf->compressed, &primitive, sizeof primitive);
        }
    }
    mesh->counted = true;
    return mesh;
}

static void check_limits(Gltf *gltf, Mesh *meshes, const IndexArray *drawn) {
    double triangles = 0;
    double marks = 0;
    double instances = 0;
    for (size_t i = 0; i < drawn->count && !gltf->reader->failed; i++) {
        const Mesh *mesh = mesh_of(gltf, meshes, drawn->items[i]);
        if (mesh) {
            double copies = (double)gltf_copy_count(gltf, &gltf->nodes.items[drawn->items[i]]);
            triangles += copies * mesh->triangles;
            marks += copies * mesh->marks;
            instances += copies * (double)mesh->primitives.count;
        }
    }
    gltf_enter(gltf, NULL, 0);
    if (triangles > MAX_TRIANGLES && marks > 0) {
        reader_fail(gltf->reader,
                    "%.0f points or line segments and %.0f triangles are more than the limit of %d "
                    "triangles, in which each of the first counts as two",
                    marks, triangles - 2 * marks, MAX_TRIANGLES);
    }
    if (reader_allows_triangles(gltf->reader, triangles) && instances > MAX_INSTANCES) {
        reader_fail(gltf->reader, "%.0f placed primitives are more than the limit of %d", instances,
                    MAX_INSTANCES);
    }
}

// Returns the number in the model of the mesh's first primitive.
static uint32_t add_mesh(Gltf *gltf, Mesh *mesh, const Node *node) {
    bool posed = json_object_get(node->json, "skin") || json_object_get(node->json, "weights") ||
                 node->weights_move;
    if (!posed && mesh->first_added > 0) {
        return mesh->first_added - 1;
    }
    uint32_t first = (uint32_t)gltf->reader->model->primitives.count;
    for (size_t i = 0; i < mesh->primitives.count && !gltf->reader->failed; i++) {
        const json_t *primitive = mesh->primitives.items[i];
        (gltf_is_splats(gltf, primitive) ? gltf_add_splats : gltf_add_primitive)(gltf, primitive,
                                                                                 node);
    }
    mesh->first_added = posed ? mesh->first_added : first + 1;
    return first;
}

static void add_instances(Gltf *gltf, Mesh *mesh, uint32_t number) {
    const Node *node = &gltf->nodes.items[number];
    size_t copies = mesh->primitives.count > 0 ? gltf_copy_count(gltf, node) : 0;
    uint32_t first = copies > 0 ? add_mesh(gltf, mesh, node) : 0;
    gltf_enter(gltf, "node", number);
    for (size_t copy = 0; copy < copies && !gltf->reader->failed; copy++) {
        Transform local = gltf_copy_transform(gltf, node, copy);
        Transform transform = transform_combine(&gltf->worlds[number], &local);
        for (uint32_t i = 0; i < mesh->primitives.count; i++) {
            const json_t *primitive = mesh->primitives.items[i];
            bool skinned = gltf_is_skinned(primitive, node) && !gltf_is_splats(gltf, primitive);
            array_push(&gltf->reader->model->instances,
                       (Instance){skinned ? TRANSFORM_IDENTITY : transform, first + i, number});
            if (gltf->reader->model->rig) {
                array_push(&gltf->reader->model->rig->mounts, (Mount){local, skinned});
            }
        }
    }
}

void gltf_read_scene(Gltf *gltf) {
    size_t mesh_count = gltf_list_size(gltf, "meshes");
    Mesh *meshes = memory_zeroed(mesh_count, sizeof *meshes);
    IndexArray drawn = {0};
    gltf_list_nodes(gltf, &drawn);
    check_limits(gltf, meshes, &drawn);
    if (gltf->reader->wants.cameras) {
        gltf_read_cameras(gltf, &drawn);
    }
    gltf_read_materials(gltf);
    gltf_decompress(gltf);
    for (size_t i = 0; i < drawn.count && !gltf->reader->failed; i++) {
        Mesh *mesh = mesh_of(gltf, meshes, drawn.items[i]);
        if (mesh) {
            add_instances(gltf, mesh, drawn.items[i]);
        }
        if (gltf->reader->wants.in_full && !gltf->nodes.items[drawn.items[i]].is_hidden) {
            gltf_read_lamp(gltf, drawn.items[i]);
        }
    }
    for (size_t i = 0; i < mesh_count; i++) {
        array_finish(&meshes[i].primitives);
    }
    array_finish(&drawn);
    free(meshes);
}
