// The uniforms of a user's shader in one program. Setting them compiles nothing.
#pragma once

#include <glad/gl.h>

#include "glsl/splice.h"
#include "scene/scene.h"

// Zeroed is empty.
typedef struct {
    ARRAY(struct Element) elements; // those that the compiler kept
    IndexArray ends;                // of each uniform's elements
    IndexArray changed;             // the elements that lack their initial value
} UserUniforms;

// The program must be current for these two.
void user_uniforms_init(UserUniforms *uniforms, GLuint program, const UserShader *shader,
                        const Splice *splice);
void user_uniforms_set(UserUniforms *uniforms, const Scene *scene, const Material *material);
void user_uniforms_finish(UserUniforms *uniforms);
