// What a run must know of every scene before it writes anything.
#pragma once

#include "base/diagnostics.h"
#include "base/input.h"

typedef struct {
    StringArray files, models; // that the scene names, though it may have errors
    HeldFile held;
} Survey;

// Reports nothing: loading the scene does. What cannot be read twice is held for that, and with
// `hold` any file is.
void scene_survey(const char *path, bool hold, Survey *survey);
