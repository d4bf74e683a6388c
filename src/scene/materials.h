#pragma once

#include "scene/scene.h"

// Decides which shapes are opaque, applies the blend overrides to the others, and gives each shape
// its material. The textures must be loaded. `overrides` may be NULL.
void scene_assign_materials(Scene *scene, const Overrides *overrides);
