// Compiling and linking shaders.
#pragma once

#include <glad/gl.h>

#include "base/buffer.h"

// `library` is a further fragment shader that the first calls, or NULL. 0 on failure, with the
// driver's messages in `log`, which is then not empty.
GLuint gl_program_build(const char *vertex, const char *fragment, const char *library, Buffer *log);
bool gl_fragment_shader_compiles(const char *source);
