// What the colourings that catch shadows share: the C side of shaders/shadow.glsl.
#pragma once

#include "scene/coloring/coloring.h"

// Whether the shape can catch one at all. Points and lines do not.
bool shape_catches_shadows(const Scene *scene, const Shape *shape);

// Does nothing unless the scene has shadows and the shape catches them.
void shadowed_describe(const Scene *scene, const Shape *shape, Material *material);
void shadowed_add_constants(const Material *material, StageKey *stage);
void shadowed_set_uniforms(const Scene *scene, const Uniforms *uniforms);
