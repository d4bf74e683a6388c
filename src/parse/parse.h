// Scene text in, data out. Models are loaded here, and textures are not.
#pragma once

#include "scene/scene.h"

// Gives one error, and true, for a text in which hardly a line starts like a statement.
bool scene_reject_if_foreign(Scene *scene, Diagnostics *diagnostics);

// Parses `scene->source` into the rest of the scene. Paths are relative to `path`; if the scene's
// subject is a shader, that is drawn after the text. `overrides` may be NULL.
void scene_parse(Scene *scene, const char *path, const Overrides *overrides,
                 Diagnostics *diagnostics);

// The same, but only as far as the settings that are read first.
void scene_parse_settings(Scene *scene, const char *path, const Overrides *overrides,
                          Diagnostics *diagnostics);

// Reads `value` as the arguments of the statement `keyword`, which is a setting, blend or equation.
bool scene_parse_override(Overrides *overrides, const char *keyword, const char *value,
                          Diagnostics *diagnostics);
// Only checks that the value of that option is a colour.
bool scene_check_color(const char *option, const char *value, Diagnostics *diagnostics);
