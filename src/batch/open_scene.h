#pragma once

#include "batch/scene_list.h"
#include "parse/load.h"

// scene_load() for a listed scene, and then the warnings that need its geometry. `request` has the
// rest. Finish the scene either way.
bool scene_open(Scene *scene, ListedScene *listed, SceneRequest request, Stats *stats,
                Diagnostics *diagnostics);
// As scene_read_settings(). The scene can still be opened afterwards.
Settings scene_peek_at_settings(const ListedScene *listed, const Overrides *overrides);
