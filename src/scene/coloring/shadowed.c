#include "scene/coloring/shadowed.h"

#include "scene/shape.h"

bool shape_catches_shadows(const Scene *scene, const Shape *shape) {
    const Mesh *mesh = shape_mesh(scene, shape);
    return shape_coloring(scene, shape)->catches_shadows &&
           (!mesh || mesh->primitive->kind == OF_TRIANGLES);
}

void shadowed_describe(const Scene *scene, const Shape *shape, Material *material) {
    if (scene->has_shadows && shape_catches_shadows(scene, shape)) {
        material->is_shadowed = true;
        material->textures[SLOT_SHADOWS] = scene->shadow_map;
        material->varyings |= varying_if(VARYING_POSITION, true);
    }
}

void shadowed_add_constants(const Material *material, StageKey *stage) {
    stage_add(stage, "SHADOWED", material->is_shadowed);
    STAGE_ADD_CONSTANT(stage, SHADOW_MAP_WIDTH);
}

void shadowed_set_uniforms(const Scene *scene, const Uniforms *uniforms) {
    const View *view = &scene->view;
    SET_UNIFORM(uniforms, "shadow_map", SLOT_SHADOWS);
    SET_UNIFORM(uniforms, "image_size", view->width, view->height);
    SET_UNIFORM(uniforms, "eye", XYZ(view->eye));
    SET_UNIFORM(uniforms, "pixel_span", !view->perspective / view->focal,
                view->perspective / view->focal);
}
