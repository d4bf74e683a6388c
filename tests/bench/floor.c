// The least that any program must do for one blended pixel: a context, a quad and a read-back.
#include <unistd.h>

#include "base/heap.h"
#include "gl/context.h"
#include "gl/program.h"
#include "gl/target.h"

enum { WIDTH = 800, HEIGHT = 600 };

int main(void) {
    static const char vertex[] =
        "#version 330 core\nvoid main() { gl_Position = vec4(gl_VertexID % 2, "
        "gl_VertexID / 2, 0, 1) - vec4(.5, .5, 0, 0); }";
    static const char fragment[] =
        "#version 330 core\nout vec4 color; void main() { color = vec4(0, 1, 0, .6); }";
    AttemptArray attempts = {0};
    Target target = {0};
    Buffer why = {0};
    heap_tune();
    if (!gl_context_create(&(ContextRequest){.backend = BACKEND_EGL}, &attempts) ||
        !target_prepare(&target, &(TargetSpec){WIDTH, HEIGHT, 1, {GL_RGBA8}, 0}, &why)) {
        _exit(STATUS_NO_DRIVER);
    }
    GLuint array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glUseProgram(gl_program_build(vertex, fragment, NULL, &why));
    glViewport(0, 0, WIDTH, HEIGHT);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    static uint8_t pixels[HEIGHT][WIDTH][4];
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    _exit(pixels[HEIGHT / 2][WIDTH / 2][1] == 153 ? STATUS_OK : STATUS_MISMATCH);
}
