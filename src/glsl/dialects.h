// What makes the dialects of GLSL one: each is brought to 3.30, or to its own version if that is
// later.
#pragma once

#include "glsl/shader.h"

// False, with an error, for a text in another language. It needs no preprocessing.
bool dialect_check_language(const GlslSources *sources, Diagnostics *diagnostics);
// False, with an error, for another stage's shader, or for tokens that the driver should not get.
bool dialect_check_tokens(const UserShader *shader, Diagnostics *diagnostics);
// Drops precisions, declares the built-in names that 3.30 lacks, and renames the words that it
// reserves.
void dialect_translate(UserShader *shader, const ShaderOptions *options);
