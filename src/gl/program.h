// Compiling and linking shaders.
#pragma once

#include <glad/gl.h>

#include "base/buffer.h"

// 0 on failure, with the driver's messages in `log`, which is then not empty.
GLuint gl_program_build(const char *vertex, const char *fragment, Buffer *log);
