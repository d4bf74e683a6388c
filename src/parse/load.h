// From a file to a scene that is ready to order.
#pragma once

#include "base/input.h"
#include "base/stats.h"
#include "parse/subject.h"
#include "scene/scene.h"

typedef struct {
    const char *path;           // "-" is standard input
    HeldFile *held;             // the file, if the survey kept it, which is used up; may be NULL
    const StringArray *member;  // of a family: a value for each `vary`; may be NULL
    const Overrides *overrides; // may be NULL
    Caches caches;              // must outlive the scene
    bool may_be_foreign;        // since it was found in a folder
    bool owns_models;           // it is drawn once, and no other scene of the run has them
    bool decode_all;            // even the textures that are not drawn
} SceneRequest;

// Only those that are read first, such as the size, which is 0 after an error. It reports nothing.
Settings scene_read_settings(const SceneRequest *request);
// Reads, parses and checks the scene and decodes its textures. Finish the scene either way.
bool scene_load(Scene *scene, const SceneRequest *request, Stats *stats, Diagnostics *diagnostics);
