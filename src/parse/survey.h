// What a run must know of every scene before it writes anything.
#pragma once

#include "base/input.h"
#include "scene/scene.h"

typedef struct {
    StringArray files, models, shaders; // that the scene names, though it may have errors
    // Of its family, if it has one; each has a value for each `vary`.
    ARRAY(StringArray) members;
    HeldFile held;
    bool has_shaders; // also one that is piped, or in a Shadertoy JSON
} Survey;

// Reports nothing: loading the scene does. What cannot be read twice is held for that, and with
// `hold` any file is.
void scene_survey(const char *path, const Overrides *overrides, bool hold, Survey *survey);
