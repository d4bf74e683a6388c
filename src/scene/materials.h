#pragma once

#include "scene/scene.h"

// Decides which shapes are opaque, applies the blend overrides to the others, and gives each shape
// its material. The textures must be loaded. `overrides` may be NULL.
void scene_assign_materials(Scene *scene, const Overrides *overrides);
// Switches a loaded scene, and the canvases that take their sort from it. The mode may be one that
// cannot draw it: see scene_check_sort().
void scene_set_sort(Scene *scene, SortMode mode, int peel);
