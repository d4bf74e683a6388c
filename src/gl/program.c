#include "gl/program.h"

enum { LOG_SIZE = 8192 };

static bool attach_stage(GLuint program, GLenum stage, const char *source, char log[LOG_SIZE]) {
    GLuint shader = glCreateShader(stage);
    GLint compiled = GL_FALSE;
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    glGetShaderInfoLog(shader, LOG_SIZE, NULL, log);
    glAttachShader(program, shader);
    glDeleteShader(shader);
    return compiled;
}

GLuint gl_program_build(const char *vertex, const char *fragment, const char *library,
                        Buffer *log) {
    char text[LOG_SIZE] = "";
    GLuint program = glCreateProgram();
    GLint linked = GL_FALSE;
    if (attach_stage(program, GL_VERTEX_SHADER, vertex, text) &&
        attach_stage(program, GL_FRAGMENT_SHADER, fragment, text) &&
        (!library || attach_stage(program, GL_FRAGMENT_SHADER, library, text))) {
        glLinkProgram(program);
        glGetProgramiv(program, GL_LINK_STATUS, &linked);
        glGetProgramInfoLog(program, sizeof text, NULL, text);
    }
    if (linked) {
        return program;
    }
    fail(log, "%s", *text ? text : "error: the driver refused a shader");
    glDeleteProgram(program);
    return 0;
}

bool gl_fragment_shader_compiles(const char *source) {
    char log[LOG_SIZE];
    GLuint program = glCreateProgram();
    bool compiles = attach_stage(program, GL_FRAGMENT_SHADER, source, log);
    glDeleteProgram(program);
    return compiles;
}
