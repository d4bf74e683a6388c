#include "gl/target.h"

#include <string.h>

bool gl_check_errors(Buffer *why) {
    enum { MOST_FLAGS = 16 }; // a lost context may flag errors for ever
    GLenum first = glGetError();
    for (int i = 0; first != GL_NO_ERROR && i < MOST_FLAGS; i++) {
        glGetError();
    }
    if (first == GL_OUT_OF_MEMORY) {
        return fail(why, "the driver ran out of memory (GL_OUT_OF_MEMORY)");
    }
    return first == GL_NO_ERROR || fail(why, "the driver reported OpenGL error 0x%04x", first);
}

static void attach_color(Target *target, GLuint index) {
    const TargetSpec *spec = &target->spec;
    GLenum kind = target_texture_kind(target);
    glGenTextures(1, &target->colors[index]);
    glBindTexture(kind, target->colors[index]);
    if (spec->samples > 1) {
        glTexImage2DMultisample(kind, spec->samples, spec->formats[index], spec->width,
                                spec->height, GL_TRUE);
    } else {
        // With one level, the driver sets no room aside for mipmaps.
        glTexParameteri(kind, GL_TEXTURE_MAX_LEVEL, 0);
        glTexParameteri(kind, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        GLenum type = spec->formats[index] == GL_RGBA16 ? GL_UNSIGNED_SHORT : GL_UNSIGNED_BYTE;
        glTexImage2D(kind, 0, (GLint)spec->formats[index], spec->width, spec->height, 0, GL_RGBA,
                     type, NULL);
    }
    glBindTexture(kind, 0);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0 + index, kind,
                           target->colors[index], 0);
}

static void attach_depth(Target *target) {
    const TargetSpec *spec = &target->spec;
    glGenRenderbuffers(1, &target->depth);
    glBindRenderbuffer(GL_RENDERBUFFER, target->depth);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, spec->samples > 1 ? spec->samples : 0,
                                     spec->depth, spec->width, spec->height);
    GLenum place =
        spec->depth == GL_DEPTH24_STENCIL8 ? GL_DEPTH_STENCIL_ATTACHMENT : GL_DEPTH_ATTACHMENT;
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, place, GL_RENDERBUFFER, target->depth);
}

bool target_prepare(Target *target, const TargetSpec *spec, Buffer *why) {
    if (target->framebuffer && memcmp(&target->spec, spec, sizeof *spec) == 0) {
        glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
        return true;
    }
    target_finish(target);
    target->spec = *spec;
    glGenFramebuffers(1, &target->framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
    attach_color(target, 0);
    if (spec->formats[1]) {
        attach_color(target, 1);
        glDrawBuffers(2, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1});
    }
    if (spec->depth) {
        attach_depth(target);
    }
    GLenum status = glCheckFramebufferStatus(GL_FRAMEBUFFER);
    if (gl_check_errors(why) &&
        (status == GL_FRAMEBUFFER_COMPLETE ||
         fail(why, "the framebuffer is incomplete (status 0x%04x)", status))) {
        return true;
    }
    buffer_printf(why, " at %dx%d with %d sample%s", spec->width, spec->height, spec->samples,
                  plural((size_t)spec->samples));
    target_finish(target);
    return false;
}

void target_finish(Target *target) {
    glDeleteFramebuffers(1, &target->framebuffer);
    glDeleteTextures(2, target->colors);
    glDeleteRenderbuffers(1, &target->depth);
    *target = (Target){0};
}
