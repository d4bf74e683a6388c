#pragma once

#include "scene/scene.h"

// Warns once for each shader that reads uniforms which nothing sets. `warned` has the shaders that
// have had their warning.
void scene_warn_of_unset_uniforms(const Scene *scene, Interner *warned, Diagnostics *diagnostics);
