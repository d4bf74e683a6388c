#pragma once

#include "glsl/shader.h"

// Lists the shader's uniforms, inputs and outputs, and rewrites the last two as plain variables.
// What it cannot make sense of is left for the driver to refuse. Brackets must match.
bool glsl_read_declarations(UserShader *shader, Diagnostics *diagnostics);
