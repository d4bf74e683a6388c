#pragma once

#include "scene/scene.h"

// Warns where the camera or the sort mode keeps the picture from being what the text suggests.
void scene_warn_of_surprises(const Scene *scene, Diagnostics *diagnostics);
