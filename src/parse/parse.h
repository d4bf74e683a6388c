// Scene text in, data out. No file is opened here.
#pragma once

#include "scene/scene.h"

// Parses `scene->source` into the rest of the scene. Texture paths are joined to `folder`.
// `overrides` may be NULL.
void scene_parse(Scene *scene, const char *folder, const Overrides *overrides,
                 Diagnostics *diagnostics);

// Reads `value` as the arguments of the statement `keyword`, which is size, sort, format, samples,
// blend or equation.
bool scene_parse_override(Overrides *overrides, const char *keyword, const char *value,
                          Diagnostics *diagnostics);
