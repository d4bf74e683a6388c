#include "gl/program.h"

static void attach_stage(GLuint program, GLenum stage, Shader given, Buffer *log) {
    Buffer source = {0};
    buffer_append_text(&source, "#version 330 core\n");
    buffer_append_text(&source, given.header);
    for (const char *const *text = given.texts; *text; text++) {
        buffer_append_text(&source, *text);
    }
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &(const char *){buffer_text(&source)}, NULL);
    glCompileShader(shader);
    char text[1024] = "";
    glGetShaderInfoLog(shader, sizeof text, NULL, text);
    buffer_append_text(log, text);
    glAttachShader(program, shader);
    glDeleteShader(shader);
    buffer_finish(&source);
}

GLuint gl_program_build(Shader vertex, Shader fragment, Buffer *why) {
    Buffer log = {0};
    GLuint program = glCreateProgram();
    attach_stage(program, GL_VERTEX_SHADER, vertex, &log);
    attach_stage(program, GL_FRAGMENT_SHADER, fragment, &log);
    glLinkProgram(program);
    GLint linked = GL_FALSE;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    if (!linked) {
        char text[1024] = "";
        glGetProgramInfoLog(program, sizeof text, NULL, text);
        fail(why, "the driver refused a shader: %s%s", buffer_text(&log), text);
        glDeleteProgram(program);
        program = 0;
    }
    buffer_finish(&log);
    return program;
}
