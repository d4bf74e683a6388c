#pragma once

#include "scene/scene.h"

// Takes out of each large opaque cloud the points that its nearer ones hide at every sample, in any
// sort mode. It changes no pixel. The materials must be assigned.
void scene_thin_clouds(Scene *scene);
