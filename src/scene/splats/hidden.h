#pragma once

#include "scene/scene.h"

// In a large capture, clears the slices of each footprint that nearer splats hide. Does nothing
// where the sort mode or the state would let those show.
void scene_trim_hidden_splats(Scene *scene);
