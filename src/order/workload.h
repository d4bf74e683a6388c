#pragma once

#include "scene/scene.h"

// man/blendrender-scene.5 states it.
#define MAX_FRAGMENTS 1e11

// False, with an error, when the scene and its canvases have more fragments than that.
bool scene_check_workload(Scene *scene, Diagnostics *diagnostics);
