// From a model's materials and the `light` state to what the shaders are to do.
#pragma once

#include "scene/shape.h"

// Whether the mesh's colours and its colour texture are multiplied in linear light.
bool mesh_works_in_linear(const Scene *scene, const Mesh *mesh);

// Fills the shape's mesh from `decode_colors` on. The textures must be loaded.
void mesh_settle_shading(Scene *scene, const Shape *shape);
// Sets only what is not zero.
void shape_describe_shading(const Scene *scene, const Shape *shape, Shading *shading);
// Whether every fragment has alpha 1, or is dropped.
bool shape_has_full_alpha(const Scene *scene, const Shape *shape);
