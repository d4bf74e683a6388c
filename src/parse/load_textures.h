#pragma once

#include "parse/load.h"

// Decodes the textures that are drawn, or all, side by side, once the headers show that they fit
// the limit.
void scene_load_textures(Scene *scene, const SceneRequest *request, Diagnostics *diagnostics);
