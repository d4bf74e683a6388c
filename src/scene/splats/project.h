#pragma once

#include "scene/scene.h"

// Gives each mesh of splats its footprints, for the scene's view and sort mode. It needs the
// materials.
void scene_project_splats(Scene *scene);
