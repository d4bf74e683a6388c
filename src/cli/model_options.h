// The options for previews and models, which are shorthands for statements.
#pragma once

#include "scene/scene.h"

// Texts are borrowed, and NULL when not given.
typedef struct {
    const char *background, *camera, *cameras;
    bool has_view, has_ground;
    double azimuth, elevation;
} ViewOptions;

bool view_options_parse_angles(ViewOptions *view, const char *text);
// Checks these against each other, and adds the lines that they stand for.
bool view_options_settle(const ViewOptions *view, Overrides *overrides, Diagnostics *diagnostics);
