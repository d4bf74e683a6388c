#pragma once

#include "scene/scene.h"

// Works out the cameras that depend on the shapes, for the scene and its canvases.
void scene_settle_cameras(Scene *scene, Diagnostics *diagnostics);
