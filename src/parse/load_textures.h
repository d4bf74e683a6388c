#pragma once

#include "scene/scene.h"

// Decodes the scene's textures side by side, once their headers show that they fit the limit.
void scene_load_textures(Scene *scene, Diagnostics *diagnostics);
