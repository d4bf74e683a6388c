// A user's shader as the colouring. glsl/splice.c joins it to shaders/user.glsl, and
// render/user_uniforms.c sets the uniforms that it declares.
#include <string.h>

#include "scene/coloring/coloring.h"
#include "scene/shape.h"
#include "shaders.h"

static bool takes(const ColoringChoice *choice) {
    return choice->has_shader;
}

static void prepare_map(const Scene *scene, MapKind kind, TextureRecipe *recipe) {
    *recipe =
        (TextureRecipe){.linear = scene->settings.linear, .upright = true, .remap = recipe->remap};
}

static void describe(const Scene *scene, const Shape *shape, Material *material) {
    const ShaderUse *use = &scene->shader_uses.items[material->shader - 1];
    uint32_t own = material->textures[SLOT_COLOR];
    memcpy(material->textures, use->textures, sizeof use->textures);
    if (use->shape_slot != NO_INDEX) {
        material->textures[use->shape_slot] = own;
    }
    material->discards = use->shader->discards;
    material->takes_derivatives = use->shader->takes_derivatives;
    material->varyings |= varying_if(VARYING_POSITION, use->shader->reads_depth);
    for (size_t i = 0; i < use->shader->inputs.count; i++) {
        material->varyings |= varying_if(VARYING_UV0, use->feeds[i] == FEED_UV) |
                              varying_if(VARYING_NORMAL, use->feeds[i] == FEED_NORMAL) |
                              varying_if(VARYING_POSITION, use->feeds[i] == FEED_POSITION);
    }
}

static void set_uniforms(const Scene *scene, const Material *material, const Uniforms *uniforms) {
    const ShaderUse *use = &scene->shader_uses.items[material->shader - 1];
    if (use->first_constant != NO_INDEX) {
        uniforms->set(uniforms, "input_constants", scene->numbers.items + use->first_constant,
                      4 * use->shader->inputs.count);
    }
    SET_UNIFORM(uniforms, "eye", XYZ(scene->view.eye));
    SET_UNIFORM(uniforms, "depth_range", scene->view.near, scene->view.far,
                scene->view.perspective);
}

const Coloring USER_SHADER_COLORING = {
    .takes = takes,
    .files = (const char *const[]){SHADER_USER_GLSL, NULL},
    .map_count = MAP_COLOR + 1,
    .has_sides = true,
    .result_label = "the shader returned",
    .result_field = "shader_color",
    .prepare_map = prepare_map,
    .describe = describe,
    .set_uniforms = set_uniforms,
};
