#pragma once

#include "scene/scene.h"

// Reports each `expect` that the scene's image fails, as STATUS_MISMATCH. True when all hold.
bool scene_check_expectations(const Scene *scene, const Image *image, Diagnostics *diagnostics);
