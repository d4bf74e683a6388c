#pragma once

#include <glad/gl.h>

#include "base/buffer.h"

// Each stage is a NULL-terminated list of texts, compiled after `header`, which has the #version.
// Returns 0, with the driver's log, on failure.
GLuint gl_program_build(const char *header, const char *const *vertex, const char *const *fragment,
                        Buffer *why);
