#include "model/gltf/gltf.h"

static ModelCamera read_camera(Gltf *gltf, const json_t *json) {
    const json_t *perspective = json_object_get(json, "perspective");
    const json_t *lens = perspective ? perspective : json_object_get(json, "orthographic");
    return (ModelCamera){TRANSFORM_IDENTITY,
                         NO_INDEX,
                         perspective != NULL,
                         fabs(gltf_number(gltf, lens, perspective ? "yfov" : "ymag", 0)),
                         gltf_number(gltf, lens, "znear", 0),
                         gltf_number(gltf, lens, "zfar", INFINITY)};
}

// A camera's own number goes to its first node, whose name it takes if it has none. Each further
// node that has it adds a camera, under the node's name.
static void mount_camera(Gltf *gltf, uint32_t node) {
    Model *model = gltf->reader->model;
    const json_t *json = gltf->nodes.items[node].json;
    gltf_enter(gltf, "node", node);
    uint32_t number = gltf_index(gltf, json_object_get(json, "camera"), "cameras");
    if (number == NO_INDEX) {
        return;
    }
    if (model->cameras.items[number].node != NO_INDEX) {
        ModelCamera copy = model->cameras.items[number];
        number = (uint32_t)model->cameras.count;
        array_push(&model->cameras, copy);
        array_push(&model->camera_names, NULL);
    }
    char **name = &model->camera_names.items[number];
    model->cameras.items[number].node = node;
    model->cameras.items[number].transform = gltf->worlds[node];
    *name = *name ? *name : gltf_name(json);
}

void gltf_read_cameras(Gltf *gltf, const IndexArray *drawn) {
    Model *model = gltf->reader->model;
    for (uint32_t i = 0; i < gltf_list_size(gltf, "cameras"); i++) {
        gltf_enter(gltf, "camera", i);
        array_push(&model->cameras, read_camera(gltf, gltf_item(gltf, "cameras", i)));
        array_push(&model->camera_names, gltf_name(gltf_item(gltf, "cameras", i)));
    }
    bool *is_drawn = memory_zeroed(gltf->nodes.count, sizeof *is_drawn);
    for (size_t i = 0; i < drawn->count; i++) {
        is_drawn[drawn->items[i]] = true;
    }
    for (int of_scene = 1; of_scene >= 0; of_scene--) {
        for (uint32_t i = 0; i < gltf->nodes.count; i++) {
            if (is_drawn[i] == of_scene) {
                mount_camera(gltf, i);
            }
        }
    }
    free(is_drawn);
}
