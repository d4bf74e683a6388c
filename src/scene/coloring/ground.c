// The colouring of `ground`: shaders/ground.glsl.
#include "scene/coloring/shadowed.h"
#include "shaders.h"

static bool takes(const ColoringChoice *choice) {
    return choice->is_ground;
}

static void add_constants(const Scene *scene, const Material *material, StageKey *stage) {
    shadowed_add_constants(material, stage);
}

static void set_uniforms(const Scene *scene, const Material *material, const Uniforms *uniforms) {
    static const double EDGE_FADE = 0.2;
    const Disc *ground = &scene->ground;
    shadowed_set_uniforms(scene, uniforms);
    SET_UNIFORM(uniforms, "disc", ground->centre.x, ground->centre.z, ground->radius / 2,
                ground->radius);
    SET_UNIFORM(uniforms, "edge_fade", EDGE_FADE);
}

const Coloring GROUND_COLORING = {
    .takes = takes,
    .files = (const char *const[]){SHADER_SHADOW_GLSL, SHADER_GROUND_GLSL, NULL},
    .catches_shadows = true,
    .describe = shadowed_describe,
    .add_constants = add_constants,
    .set_uniforms = set_uniforms,
};
