// Hands two shaders to OpenGL as they are, draws them over the whole image, and writes a PNG.
// With BARE_FRAMES=N in the environment, the shaders first step two float buffers that many times,
// each reading the other as `last`.
// usage: bare VERTEX FRAGMENT WIDTH HEIGHT OUT.png [NAME=NUMBER,... | NAME=@IMAGE]...
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/heap.h"
#include "base/input.h"
#include "base/output.h"
#include "gl/context.h"
#include "gl/environment.h"
#include "gl/program.h"
#include "gl/target.h"
#include "image/decode.h"
#include "image/encode.h"

enum { MOST_NUMBERS = 64 };

static void require(bool ok, const Buffer *why) {
    if (!ok) {
        (void)fprintf(stderr, "%s\n", buffer_text(why));
        _exit(STATUS_BAD_INPUT);
    }
}

static void bind_image(GLint location, const char *path, GLint unit) {
    Buffer file = {0};
    Buffer why = {0};
    Image image = {0};
    GLuint name;
    require(file_read(path, &file, &why) && image_decode(&file, &image, &why), &why);
    glActiveTexture(GL_TEXTURE0 + (GLenum)unit);
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_2D, name);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, image.width, image.height, 0, GL_RGBA,
                 GL_UNSIGNED_BYTE, NULL);
    for (int y = 0; y < image.height; y++) {
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, image.height - 1 - y, image.width, 1, GL_RGBA,
                        GL_UNSIGNED_BYTE, image_row(&image, y));
    }
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glUniform1i(location, unit);
}

// Of the calls here, only the one that suits the uniform's type has any effect.
static void set_numbers(GLint location, char *text) {
    GLfloat floats[MOST_NUMBERS];
    GLint ints[MOST_NUMBERS];
    GLsizei count = 0;
    for (; *text && count < MOST_NUMBERS; text += *text == ',', count++) {
        floats[count] = strtof(text, &text);
        ints[count] = (GLint)floats[count];
    }
    glUniform1fv(location, count, floats);
    glUniform2fv(location, count / 2, floats);
    glUniform3fv(location, count / 3, floats);
    glUniform4fv(location, count / 4, floats);
    glUniform1iv(location, count, ints);
    glUniform2iv(location, count / 2, ints);
    glUniform1uiv(location, count, (const GLuint *)ints);
    glUniformMatrix2fv(location, count / 4, GL_FALSE, floats);
    glUniformMatrix3fv(location, count / 9, GL_FALSE, floats);
    glUniformMatrix3x2fv(location, count / 6, GL_FALSE, floats);
}

static void draw_triangle(void) {
    static const GLfloat corners[] = {-1, -1, 3, -1, -1, 3};
    GLuint array;
    GLuint buffer;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_STATIC_DRAW);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL);
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

// Leaves the latest buffer bound as a texture.
static void step_frames(int width, int height, long frames) {
    Target buffers[2] = {0};
    Buffer why = {0};
    GLint shown = 0;
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &shown);
    for (int i = 0; i < 2; i++) {
        require(target_prepare(&buffers[i], &(TargetSpec){width, height, 1, {GL_RGBA32F}, 0}, &why),
                &why);
        draw_triangle();
        glClear(GL_COLOR_BUFFER_BIT);
    }
    for (long pass = 0; pass < 2 * frames; pass++) {
        glBindFramebuffer(GL_FRAMEBUFFER, buffers[pass % 2].framebuffer);
        glBindTexture(GL_TEXTURE_2D, buffers[1 - pass % 2].colors[0]);
        glDrawArrays(GL_TRIANGLES, 0, 3);
    }
    glBindTexture(GL_TEXTURE_2D, buffers[1].colors[0]);
    glBindFramebuffer(GL_FRAMEBUFFER, (GLuint)shown);
}

// Without alpha where all is opaque, as blendrender would write it.
static void write_picture(Image image, const char *path, bool opaque) {
    Image upside_down = image;
    Buffer png = {0};
    image.channels = opaque ? 3 : 4;
    image_allocate(&image);
    image_allocate(&upside_down);
    glReadPixels(0, 0, image.width, image.height, GL_RGBA, GL_UNSIGNED_BYTE, upside_down.samples);
    for (int y = 0; y < image.height; y++) {
        const uint8_t *from = image_row(&upside_down, image.height - 1 - y);
        uint8_t *to = image_row(&image, y);
        for (int x = 0; x < image.width; x++, from += 4, to += image.channels) {
            opaque ? memcpy(to, from, 3) : memcpy(to, from, 4);
        }
    }
    image_encode(&image, ENCODING_PNG, &png);
    require(output_write(path, &png, &(Diagnostics){0}), &(Buffer){0});
}

int main(int argc, char **argv) {
    Buffer why = {0};
    Buffer texts[2] = {0};
    heap_tune();
    gl_prepare_environment();
    require(argc > 5 && file_read(argv[1], &texts[0], &why) && file_read(argv[2], &texts[1], &why),
            &why);
    Image image = {.width = (int)strtol(argv[3], NULL, 10),
                   .height = (int)strtol(argv[4], NULL, 10),
                   .channels = 4};
    require(gl_context_create(&(ContextRequest){.backend = BACKEND_EGL}, &(AttemptArray){0}) &&
                target_prepare(&(Target){0},
                               &(TargetSpec){image.width, image.height, 1, {GL_RGBA8}, 0}, &why),
            &why);
    GLuint program = gl_program_build(texts[0].data, texts[1].data, NULL, &why);
    require(program != 0, &why);
    glUseProgram(program);
    for (int i = 6; i < argc; i++) {
        char *value = strchr(argv[i], '=');
        require(value != NULL, &why);
        *value++ = '\0';
        GLint location = glGetUniformLocation(program, argv[i]);
        *value == '@' ? bind_image(location, value + 1, i - 6) : set_numbers(location, value);
    }
    glViewport(0, 0, image.width, image.height);
    const char *frames = getenv("BARE_FRAMES");
    if (frames) {
        step_frames(image.width, image.height, strtol(frames, NULL, 10));
    }
    draw_triangle();
    write_picture(image, argv[5], getenv("BARE_OPAQUE") != NULL);
    _exit(STATUS_OK);
}
