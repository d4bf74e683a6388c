// The usual colouring: shaders/headlight.glsl.
#include "scene/shading.h"
#include "scene/shape.h"
#include "shaders.h"

static bool takes(const ColoringChoice *choice) {
    return true;
}

// Where a triangle has one colour, the CPU works that out and the shader only passes it on.
static void settle_mesh(const Scene *scene, const Shape *shape, Mesh *mesh) {
    const Shading *shading = &mesh->shading;
    mesh->flat = !mesh->primitive->colors.values &&
                 !(shading->lit && mesh->primitive->normals.values) && shading->cutoff == 0 &&
                 shading->transmission == 0;
    for (MapKind kind = 0; kind < HEADLIGHT_MAPS; kind++) {
        mesh->flat &= mesh->textures[kind] == NO_INDEX;
    }
}

static void describe(const Scene *scene, const Shape *shape, Material *material) {
    material->varyings |= varying_if(VARYING_UV0, material_has(material, SLOT_COLOR)) |
                          varying_if(VARYING_UV1, material_has(material, SLOT_EMISSION)) |
                          varying_if(VARYING_UV2, material_has(material, SLOT_AMOUNT)) |
                          varying_if(VARYING_NORMAL, material->shading.lit);
    material->ignores_normal_length = material->shading.lit;
}

static void add_constants(const Scene *scene, const Material *material, StageKey *stage) {
    shading_add_constants(scene, material, stage);
    stage_add(stage, "SHADED", material->shading.active);
    stage_add(stage, "LIT", material->shading.lit);
    stage_add(stage, "TEXTURED", material_has(material, SLOT_COLOR));
    stage_add(stage, "EMISSION_MAP", material_has(material, SLOT_EMISSION));
    stage_add(stage, "AMOUNT_MAP", material_has(material, SLOT_AMOUNT));
}

static void set_uniforms(const Scene *scene, const Material *material, const Uniforms *uniforms) {
    shading_set_uniforms(&material->shading, uniforms);
    SET_UNIFORM(uniforms, "emission_map", SLOT_EMISSION);
    SET_UNIFORM(uniforms, "amount_map", SLOT_AMOUNT);
}

const Coloring HEADLIGHT_COLORING = {
    .takes = takes,
    .files = (const char *const[]){SHADER_SHADING_GLSL, SHADER_HEADLIGHT_GLSL, NULL},
    .map_count = HEADLIGHT_MAPS,
    .settle_mesh = settle_mesh,
    .describe = describe,
    .add_constants = add_constants,
    .set_uniforms = set_uniforms,
};
