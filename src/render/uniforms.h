// A program's uniforms, by their names.
#pragma once

#include "gl/program.h"
#include "scene/coloring/coloring.h"

typedef struct {
    Uniforms by_name; // for the program while it is current
    Interner names;
    ARRAY(struct ActiveUniform) active; // one for each name
} ProgramUniforms;

void program_uniforms_init(ProgramUniforms *uniforms, GLuint program);
void program_uniforms_finish(ProgramUniforms *uniforms);

// Sets `count` elements, in the current program. They have at most MOST_UNIFORM_NUMBERS together.
enum { MOST_UNIFORM_NUMBERS = 12 * MAX_LAMPS };
void uniform_upload(GLint location, GlslType type, int count, const double *values);
