// The files that may stand where a scene is due, and the scene's text that each stands for.
#pragma once

#include "base/input.h"
#include "scene/scene.h"

// By a regular file's name, and for a .json or a shader's extension by its contents too.
Subject subject_of_file(const char *path);
// By its contents alone.
Subject subject_of_piped(const Buffer *contents);
// Whether a file of this name is no scene's text, and may stand for a scene all the same.
bool path_stands_for_scene(const char *path);

// For any subject but a scene. `file` has a Shadertoy JSON's contents. `overrides` may be NULL.
bool subject_write_scene(Subject subject, const char *path, const Buffer *file,
                         const Overrides *overrides, Buffer *text, Diagnostics *diagnostics);
