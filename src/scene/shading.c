#include "scene/shading.h"

#include <cglm/vec3.h>
#include <string.h>

#include "image/srgb.h"
#include "scene/coloring/coloring.h"

static bool shape_is_lit(const Scene *scene, const Shape *shape) {
    Light light = scene->states.items[shape->state].light;
    const Mesh *mesh = shape_mesh(scene, shape);
    return (light == LIGHT_ON && !shape->screen) ||
           shape_coloring(scene, shape)->uses_environment ||
           (light == LIGHT_AUTO && mesh && !mesh->is_unlit);
}

bool mesh_works_in_linear(const Scene *scene, const Mesh *mesh) {
    return mesh->from.model->linear_colors || scene->settings.linear ||
           mesh->coloring->uses_environment;
}

static bool texture_is_opaque(const Scene *scene, uint32_t texture) {
    return texture == NO_INDEX || scene->textures.items[texture].opaque;
}

// The least that the alpha of its material, vertices and maps may be.
static float least_alpha(const Scene *scene, const Mesh *mesh) {
    const ModelMaterial *material = mesh_material(mesh);
    bool varies = mesh->primitive->has_alpha ||
                  !texture_is_opaque(scene, mesh->textures[MAP_COLOR]) ||
                  (mesh->textures[MAP_AMOUNT] != NO_INDEX && material->transmission == 0);
    return varies ? 0 : mesh->own_color[3];
}

void mesh_settle_shading(Scene *scene, const Shape *shape) {
    Mesh *mesh = &scene->meshes.items[shape->geometry];
    const Model *model = mesh->from.model;
    const ModelMaterial *material = mesh_material(mesh);
    bool linear = mesh_works_in_linear(scene, mesh);
    mesh->decode_colors = linear && !model->linear_colors;
    for (int channel = 0; channel < 4; channel++) {
        float value = mesh->own_color[channel];
        mesh->color[channel] = mesh->decode_colors && channel < 3 ? srgb_decode(value) : value;
    }

    // Materials are compared as bytes, so the padding is zeroed too.
    Shading *shading = memset(&mesh->shading, 0, sizeof mesh->shading);
    float least = least_alpha(scene, mesh);
    shading->active = true;
    shading->cutoff =
        material->alpha == MODEL_MASK && least < material->cutoff ? material->cutoff : 0;
    shading->transmission = material->transmission;
    memcpy(shading->emission, material->emission, sizeof shading->emission);
    memcpy(shading->tint, shape->color, sizeof shading->tint);
    shading->solid = material->alpha != MODEL_BLEND || least == 1;
    shading->lit = shape_is_lit(scene, shape);
    shading->decode = !linear && (shading->lit || glm_vec3_max(shading->emission) > 0);
    shading->encode = !scene->settings.linear && (linear || shading->decode);

    if (mesh->coloring->settle_mesh) {
        mesh->coloring->settle_mesh(scene, shape, mesh);
    }
}

void shape_describe_shading(const Scene *scene, const Shape *shape, Shading *shading) {
    const Mesh *mesh = shape_mesh(scene, shape);
    if (shape_shader(scene, shape)) {
        return;
    }
    if (mesh && !mesh->flat) {
        memcpy(shading, &mesh->shading, sizeof *shading);
    } else if (!mesh && shape_is_lit(scene, shape)) {
        shading->active = shading->lit = true;
        shading->decode = shading->encode = !scene->settings.linear;
        glm_vec4_one(shading->tint);
    }
}

bool scene_texture_is_premultiplied(const Scene *scene, uint32_t texture) {
    return texture != NO_INDEX && scene->textures.items[texture].texture &&
           scene->textures.items[texture].texture->premultiplied;
}

void shading_add_constants(const Scene *scene, const Material *material, StageKey *stage) {
    stage_add(stage, "DEFRINGE",
              scene_texture_is_premultiplied(scene, material->textures[SLOT_COLOR]));
    stage_add(stage, "CUTOFF", material->shading.cutoff > 0);
    stage_add(stage, "DECODE", material->shading.decode);
    stage_add(stage, "ENCODE", material->shading.encode);
}

void shading_set_uniforms(const Shading *shading, const Uniforms *uniforms) {
    SET_UNIFORM(uniforms, "tint", RGB(shading->tint), shading->tint[3]);
    SET_UNIFORM(uniforms, "emission", RGB(shading->emission));
    SET_UNIFORM(uniforms, "cutoff", shading->cutoff);
    SET_UNIFORM(uniforms, "solid", shading->solid);
    SET_UNIFORM(uniforms, "transmission", shading->transmission);
}

bool shape_has_full_alpha(const Scene *scene, const Shape *shape) {
    const Mesh *mesh = shape_mesh(scene, shape);
    if (shape->is_ground) {
        return false;
    }
    for (int corner = 0; corner < 4; corner++) {
        if (shape_corner_color(scene, shape, corner)[3] < 1) {
            return false;
        }
    }
    const State *state = &scene->states.items[shape->state];
    if (state->shader > 0 || !texture_is_opaque(scene, state->mask)) {
        return false;
    }
    return mesh ? mesh->shading.solid && mesh->shading.transmission == 0
                : texture_is_opaque(scene, shape->texture);
}
