#pragma once

#include "scene/scene.h"

// Warns of the settings and options that change nothing in this scene. Its materials must be
// assigned.
void scene_warn_of_idle_settings(Scene *scene, const Overrides *overrides,
                                 Diagnostics *diagnostics);
