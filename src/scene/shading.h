// From a model's materials and the `light` state to what the shaders are to do.
#pragma once

#include "scene/coloring/coloring.h"
#include "scene/shape.h"

// Whether the mesh's colours and its colour texture are multiplied in linear light.
bool mesh_works_in_linear(const Scene *scene, const Mesh *mesh);

// Fills the shape's mesh from `decode_colors` on. The textures must be loaded.
void mesh_settle_shading(Scene *scene, const Shape *shape);
// Sets only what is not zero.
void shape_describe_shading(const Scene *scene, const Shape *shape, Shading *shading);
// For shaders/shading.glsl.
void shading_add_constants(const Scene *scene, const Material *material, StageKey *stage);
void shading_set_uniforms(const Shading *shading, const Uniforms *uniforms);
// False for NO_INDEX, and for a canvas that has not been drawn, as in `check`.
bool scene_texture_is_premultiplied(const Scene *scene, uint32_t texture);
// Whether every fragment has alpha 1, or is dropped.
bool shape_has_full_alpha(const Scene *scene, const Shape *shape);
