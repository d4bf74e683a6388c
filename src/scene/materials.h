#pragma once

#include "scene/scene.h"

// Decides which quads are opaque, applies the blend overrides to the others, and gives each quad
// its material. The textures must be loaded. `overrides` may be NULL.
void scene_assign_materials(Scene *scene, const Overrides *overrides);
