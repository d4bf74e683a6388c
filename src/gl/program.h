// Compiling and linking shaders.
#pragma once

#include <glad/gl.h>

#include "base/buffer.h"

// GLSL 3.30 without its version line: the header, and then each of the NULL-terminated texts.
typedef struct {
    const char *header;
    const char *const *texts;
} Shader;

// 0 on failure.
GLuint gl_program_build(Shader vertex, Shader fragment, Buffer *why);
