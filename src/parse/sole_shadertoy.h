// The scene that a Shadertoy JSON stands for: a data canvas for each buffer, and then the image.
#pragma once

#include "scene/scene.h"

// Pictures are looked for beside `path`. False, with an error, for a file that cannot be read.
bool sole_shadertoy_write(const char *path, const Buffer *file, const Overrides *overrides,
                          Buffer *text, Diagnostics *diagnostics);
