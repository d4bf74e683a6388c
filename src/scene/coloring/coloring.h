// A colouring turns a surface into a source colour. Each is a C file here, a GLSL file that defines
// color_surface(), and a row of the table in coloring.c. None calls OpenGL.
#pragma once

#include "scene/scene.h"

// A macro in a program's text.
typedef struct {
    const char *name;
    int value;
} Constant;

// All that the text of one stage of a program depends on.
typedef struct {
    const char *const *files; // of GLSL, ending with NULL
    size_t count;
    Constant constants[48];
} StageKey;

static inline void stage_add(StageKey *stage, const char *name, int value) {
    stage->constants[stage->count++] = (Constant){name, value};
}

#define STAGE_ADD_CONSTANT(stage, constant) stage_add(stage, #constant, constant)

// Sets the current program's uniforms by name, and passes over one that the program lacks. A matrix
// goes by columns, and a sampler takes its Slot.
typedef struct Uniforms {
    void (*set)(const struct Uniforms *uniforms, const char *name, const double *values,
                size_t count);
} Uniforms;

#define SET_UNIFORM(uniforms, name, ...)                                                           \
    (uniforms)->set(uniforms, name, (const double[]){__VA_ARGS__},                                 \
                    COUNT_OF(((const double[]){__VA_ARGS__})))
#define XYZ(vector) (vector).x, (vector).y, (vector).z
#define RGB(color) (color)[0], (color)[1], (color)[2]

// What decides a shape's colouring.
typedef struct {
    Light light;
    bool has_shader;
    bool is_unlit; // by its material, or since it covers the screen
    bool is_backdrop, is_ground, is_splats;
} ColoringChoice;

// Any function but the first may be NULL.
struct Coloring {
    bool (*takes)(const ColoringChoice *choice);
    const char *const *files; // of GLSL, ending with NULL
    MapKind map_count;        // it reads a model's maps up to here
    bool has_sides;           // it can tell front from back
    bool is_costly;           // so with multisampling, a face is coloured once in each pixel
    bool uses_environment;    // and so works in linear light, and is tone-mapped
    bool catches_shadows;     // through scene/coloring/shadowed.h
    // What `explain` calls its result, for people and in JSON; NULL if the source says it all.
    const char *result_label, *result_field;

    // Changes how one of a model's maps is made into a texture.
    void (*prepare_map)(const Scene *scene, MapKind kind, TextureRecipe *recipe);
    // Changes what mesh_settle_shading() has worked out.
    void (*settle_mesh)(const Scene *scene, const Shape *shape, Mesh *mesh);
    // Sets the material's textures, varyings and `own`. All else in it is described already.
    void (*describe)(const Scene *scene, const Shape *shape, Material *material);
    void (*add_constants)(const Scene *scene, const Material *material, StageKey *stage);
    void (*set_uniforms)(const Scene *scene, const Material *material, const Uniforms *uniforms);
    // What its GLSL makes of the surface's alpha at that uv, for counting layers without drawing.
    float (*shape_alpha)(float alpha, const float uv[2]);
};

const Coloring *coloring_for(const ColoringChoice *choice);
