#pragma once

#include "base/interner.h"
#include "glsl/tokens.h"

// In GLSL ES a shader's function may overload a built-in one, and in the GLSL that the driver gets
// it would hide all of that name. So the name joins `renamed`, and `out` gets functions of the new
// name that call the built-in ones.
void glsl_keep_overloaded_built_ins(const GlslTokens *tokens, GlslSources *sources,
                                    Interner *renamed, GlslTokens *out);
