// The colouring of Gaussian splats: shaders/splat.glsl.
#include "scene/shape.h"
#include "shaders.h"

static bool takes(const ColoringChoice *choice) {
    return choice->is_splats;
}

// A splat's own colour is in its footprint.
static void settle_mesh(const Scene *scene, const Shape *shape, Mesh *mesh) {
    memset(&mesh->shading, 0, sizeof mesh->shading);
    mesh->shading.active = true;
    mesh->shading.cutoff = FAINTEST_SPLAT;
    mesh->shading.tint[3] = shape->color[3];
    mesh->flat = false;
}

static void describe(const Scene *scene, const Shape *shape, Material *material) {
    material->varyings |= varying_if(VARYING_UV0, true);
}

static void set_uniforms(const Scene *scene, const Material *material, const Uniforms *uniforms) {
    SET_UNIFORM(uniforms, "opacity_factor", material->shading.tint[3]);
}

const Coloring SPLAT_COLORING = {
    .takes = takes,
    .files = (const char *const[]){SHADER_SPLAT_GLSL, NULL},
    .settle_mesh = settle_mesh,
    .describe = describe,
    .set_uniforms = set_uniforms,
    .shape_alpha = splat_alpha,
};
