#include "render/uniforms.h"

#include <string.h>

typedef struct ActiveUniform {
    GLint location, length;
    GlslType type;
} ActiveUniform;

void uniform_upload(GLint location, GlslType type, int count, const double *values) {
    union {
        GLfloat floats[MOST_UNIFORM_NUMBERS];
        GLint ints[MOST_UNIFORM_NUMBERS];
        GLuint uints[MOST_UNIFORM_NUMBERS];
    } numbers;
    for (int i = 0; i < count * type.rows * type.columns; i++) {
        if (type.base == GLSL_FLOAT) {
            numbers.floats[i] = (float)values[i];
        } else {
            numbers.uints[i] = (GLuint)(int64_t)values[i];
        }
    }
    PFNGLUNIFORMMATRIX2FVPROC matrices[3][3] = {
        {glUniformMatrix2fv, glUniformMatrix2x3fv, glUniformMatrix2x4fv},
        {glUniformMatrix3x2fv, glUniformMatrix3fv, glUniformMatrix3x4fv},
        {glUniformMatrix4x2fv, glUniformMatrix4x3fv, glUniformMatrix4fv}};
    PFNGLUNIFORM1FVPROC floats[] = {glUniform1fv, glUniform2fv, glUniform3fv, glUniform4fv};
    PFNGLUNIFORM1IVPROC ints[] = {glUniform1iv, glUniform2iv, glUniform3iv, glUniform4iv};
    PFNGLUNIFORM1UIVPROC uints[] = {glUniform1uiv, glUniform2uiv, glUniform3uiv, glUniform4uiv};
    if (type.columns > 1) {
        matrices[type.columns - 2][type.rows - 2](location, count, GL_FALSE, numbers.floats);
    } else if (type.base == GLSL_FLOAT) {
        floats[type.rows - 1](location, count, numbers.floats);
    } else if (type.base == GLSL_UINT) {
        uints[type.rows - 1](location, count, numbers.uints);
    } else {
        ints[type.rows - 1](location, count, numbers.ints);
    }
}

// Of the types that our own shaders use. A bool and a sampler are set as an int.
static GlslType type_of(GLenum type) {
    if (type == GL_FLOAT || (type >= GL_FLOAT_VEC2 && type <= GL_FLOAT_VEC4)) {
        return (GlslType){.base = GLSL_FLOAT,
                          .rows = type == GL_FLOAT ? 1 : (int)(type - GL_FLOAT_VEC2) + 2,
                          .columns = 1};
    }
    if (type == GL_FLOAT_MAT3 || type == GL_FLOAT_MAT3x2) {
        return (GlslType){.base = GLSL_FLOAT, .rows = type == GL_FLOAT_MAT3 ? 3 : 2, .columns = 3};
    }
    bool is_vector = type >= GL_INT_VEC2 && type <= GL_INT_VEC4;
    return (GlslType){
        .base = GLSL_INT, .rows = is_vector ? (int)(type - GL_INT_VEC2) + 2 : 1, .columns = 1};
}

static void set_by_name(const Uniforms *by_name, const char *name, const double *values,
                        size_t count) {
    const ProgramUniforms *uniforms = (const ProgramUniforms *)by_name;
    uint32_t number = interner_find(&uniforms->names, name, strlen(name));
    if (number != NO_INDEX && count > 0) {
        const ActiveUniform *uniform = &uniforms->active.items[number];
        int elements = (int)count / (uniform->type.rows * uniform->type.columns);
        uniform_upload(uniform->location, uniform->type, MIN(elements, uniform->length), values);
    }
}

void program_uniforms_init(ProgramUniforms *uniforms, GLuint program) {
    GLint count = 0;
    glGetProgramiv(program, GL_ACTIVE_UNIFORMS, &count);
    uniforms->by_name.set = set_by_name;
    for (GLuint i = 0; i < (GLuint)count; i++) {
        char name[64] = "";
        GLenum type = 0;
        GLint length = 0;
        glGetActiveUniform(program, i, sizeof name, NULL, &length, &type, name);
        if (interner_is_new(&uniforms->names, name, strcspn(name, "["))) {
            array_push(&uniforms->active,
                       (ActiveUniform){glGetUniformLocation(program, name), length, type_of(type)});
        }
    }
}

void program_uniforms_finish(ProgramUniforms *uniforms) {
    interner_finish(&uniforms->names);
    array_finish(&uniforms->active);
}
