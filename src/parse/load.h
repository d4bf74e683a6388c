// From a file to a scene that is ready to order.
#pragma once

#include "base/input.h"
#include "base/stats.h"
#include "scene/scene.h"

typedef struct {
    const char *path;           // "-" is standard input
    HeldFile *held;             // the file, if the survey kept it, which is used up; may be NULL
    const StringArray *member;  // of a family: a value for each `vary`; may be NULL
    const Overrides *overrides; // may be NULL
    Caches caches;              // must outlive the scene
    bool may_be_foreign;        // since it was found in a folder
    bool decode_all;            // even the textures that are not drawn
} SceneRequest;

// Reads, parses and checks the scene and decodes its textures. Finish the scene either way.
bool scene_load(Scene *scene, const SceneRequest *request, Stats *stats, Diagnostics *diagnostics);
