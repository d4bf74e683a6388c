// Framebuffer objects, kept from one use to the next while they fit.
#pragma once

#include <glad/gl.h>

#include "base/buffer.h"

typedef struct {
    int width, height, samples;
    GLenum formats[2]; // of the colour textures; the second may be 0
    GLenum depth;      // a renderbuffer format, or 0
} TargetSpec;

// Zeroed is none yet.
typedef struct {
    TargetSpec spec;
    GLuint framebuffer, colors[2], depth;
} Target;

// Binds the target, rebuilt first if its spec differs. Its contents are undefined.
bool target_prepare(Target *target, const TargetSpec *spec, Buffer *why);
void target_finish(Target *target);

static inline GLenum target_texture_kind(const Target *target) {
    return target->spec.samples > 1 ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D;
}

// False, naming the first, when OpenGL has flagged errors. They are cleared.
bool gl_check_errors(Buffer *why);
