// The ordinary way to render the benchmark's textured views: one context, textures kept, a draw
// call for each quad, and stock stb. It borrows blendrender's parser and context.
//
// usage: plain OUTDIR SCENE...
//        plain --recode IN.png OUT.png    what stock stb_image_write makes of an image
#include <cglm/cglm.h>
#include <string.h>

#include "base/input.h"
#include "base/key_sort.h"
#include "base/path.h"
#include "batch/scene_list.h"
#include "gl/context.h"
#include "gl/program.h"
#include "gl/target.h"
#include "parse/parse.h"
#include "scene/shape.h"
#include "stock_stb.h"

typedef struct {
    GLuint name;
    bool has_alpha;
} KeptTexture;

typedef struct {
    GLuint program;
    Target target;
    Interner paths;
    ARRAY(KeptTexture) textures;
} Plain;

static KeptTexture texture_of(Plain *plain, const Scene *scene, const Shape *quad) {
    const BoundTexture *texture = &scene->textures.items[quad->texture];
    uint32_t index =
        interner_add(&plain->paths, texture->origin.path, strlen(texture->origin.path));
    if (index == plain->textures.count) {
        int width = 0;
        int height = 0;
        int channels = 0;
        unsigned char *texels = stock_load(texture->origin.path, &width, &height, &channels);
        KeptTexture kept = {.has_alpha = channels == 4};
        GLenum format = kept.has_alpha ? GL_RGBA : GL_RGB;
        GLint wrap = texture->sampler.wrap[0] == WRAP_REPEAT ? GL_REPEAT : GL_CLAMP_TO_EDGE;
        glGenTextures(1, &kept.name);
        glBindTexture(GL_TEXTURE_2D, kept.name);
        glTexImage2D(GL_TEXTURE_2D, 0, (GLint)format, width, height, 0, format, GL_UNSIGNED_BYTE,
                     texels);
        glGenerateMipmap(GL_TEXTURE_2D);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wrap);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, wrap);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
        free(texels);
        array_push(&plain->textures, kept);
    }
    return plain->textures.items[index];
}

#define FLOATS(vector) (float)(vector).x, (float)(vector).y, (float)(vector).z

static void set_camera(const Plain *plain, const Settings *settings) {
    const Camera *camera = &settings->camera;
    mat4 view;
    mat4 matrix;
    glm_lookat((vec3){FLOATS(camera->eye)}, (vec3){FLOATS(camera->target)},
               (vec3){FLOATS(camera->up)}, view);
    glm_perspective(glm_rad((float)camera->fov), (float)settings->width / (float)settings->height,
                    (float)camera->near, (float)camera->far, matrix);
    glm_mat4_mul(matrix, view, matrix);
    glUniformMatrix4fv(glGetUniformLocation(plain->program, "camera"), 1, GL_FALSE, matrix[0]);
}

static void draw(Plain *plain, const Scene *scene) {
    Keyed *order = memory_allocate(scene->shapes.count, sizeof *order);
    for (uint32_t i = 0; i < scene->shapes.count; i++) {
        const Shape *quad = &scene->shapes.items[i];
        double distance = vector_length(vector_subtract(
            facet_centre(&scene->points.items[quad->geometry], 4), scene->settings.camera.eye));
        order[i] = (Keyed){.key = texture_of(plain, scene, quad).has_alpha ? -distance : -INFINITY,
                           .index = i};
    }
    key_sort(order, scene->shapes.count);
    for (size_t i = 0; i < scene->shapes.count; i++) {
        const Shape *quad = &scene->shapes.items[order[i].index];
        const Vector *at = &scene->points.items[quad->geometry];
        float corners[] = {FLOATS(at[0]), FLOATS(at[1]), FLOATS(at[2]), FLOATS(at[3])};
        glUniform3fv(glGetUniformLocation(plain->program, "corners"), 4, corners);
        glUniform2fv(glGetUniformLocation(plain->program, "uvs"), 4,
                     shape_detail(scene, quad)->uv[0]);
        glBindTexture(GL_TEXTURE_2D, texture_of(plain, scene, quad).name);
        glDrawArrays(GL_TRIANGLE_FAN, 0, 4);
    }
    free(order);
}

static bool render(Plain *plain, const char *path, const char *output_folder) {
    Scene scene = {0};
    Buffer file = {0};
    Buffer why = {0};
    Diagnostics diagnostics = {0};
    if (!file_read(path, &file, &why) || !source_init(&scene.source, path, &file, &diagnostics)) {
        return false;
    }
    scene_parse(&scene, path, NULL, &diagnostics);
    int width = scene.settings.width;
    int height = scene.settings.height;
    target_prepare(&plain->target,
                   &(TargetSpec){width, height, 1, {GL_RGBA8}, GL_DEPTH_COMPONENT24}, &why);
    glViewport(0, 0, width, height);
    glClearBufferfv(GL_COLOR, 0, scene.settings.clear);
    glClear(GL_DEPTH_BUFFER_BIT);
    set_camera(plain, &scene.settings);
    draw(plain, &scene);

    uint8_t *pixels = memory_allocate((size_t)width * (size_t)height, 3);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glReadPixels(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    char *name = path_without_extension(path_base_name(path));
    char *output = scene_image_path(output_folder, name, ".png");
    bool ok = gl_check_errors(&why) && stock_write_png(output, width, height, 3, pixels, true);
    free(output);
    free(name);
    free(pixels);
    scene_finish(&scene);
    return ok;
}

static bool start(Plain *plain) {
    static const char vertex[] =
        "#version 330 core\n"
        "uniform mat4 camera; uniform vec3 corners[4]; uniform vec2 uvs[4]; out vec2 uv;"
        "void main() { gl_Position = camera * vec4(corners[gl_VertexID], 1); uv = "
        "uvs[gl_VertexID]; }";
    static const char fragment[] = "#version 330 core\n"
                                   "uniform sampler2D image; in vec2 uv; out vec4 color; "
                                   "void main() { color = texture(image, uv); }";
    static AttemptArray attempts;
    if (!gl_context_create(&(ContextRequest){.backend = BACKEND_EGL}, &attempts)) {
        return false;
    }
    GLuint array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    plain->program = gl_program_build(vertex, fragment, NULL, &(Buffer){0});
    glUseProgram(plain->program);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    return true;
}

static bool recode(const char *input, const char *output) {
    int width;
    int height;
    int channels;
    unsigned char *pixels = stock_load(input, &width, &height, &channels);
    bool ok = pixels && stock_write_png(output, width, height, channels, pixels, false);
    free(pixels);
    return ok;
}

int main(int argc, char **argv) {
    static Plain plain;
    if (argc == 4 && strcmp(argv[1], "--recode") == 0) {
        return recode(argv[2], argv[3]) ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    bool ok = argc > 2 && start(&plain);
    for (int i = 2; ok && i < argc; i++) {
        ok = render(&plain, argv[i], argv[1]);
    }
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
