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

void gltf_read_cameras(Gltf *gltf) {
    Model *model = gltf->reader->model;
    for (uint32_t i = 0; i < gltf_list_size(gltf, "cameras"); i++) {
        gltf_enter(gltf, "camera", i);
        array_push(&model->cameras, read_camera(gltf, gltf_item(gltf, "cameras", i)));
        array_push(&model->camera_names, gltf_name(gltf_item(gltf, "cameras", i)));
    }
    // Each goes with the first node that has it, and without a name takes that node's.
    for (uint32_t i = 0; i < gltf->nodes.count; i++) {
        gltf_enter(gltf, "node", i);
        uint32_t number =
            gltf_index(gltf, json_object_get(gltf->nodes.items[i].json, "camera"), "cameras");
        if (number != NO_INDEX && model->cameras.items[number].node == NO_INDEX) {
            char **name = &model->camera_names.items[number];
            model->cameras.items[number].node = i;
            model->cameras.items[number].transform = gltf->worlds[i];
            *name = *name ? *name : gltf_name(gltf->nodes.items[i].json);
        }
    }
}
