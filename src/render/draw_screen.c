#include <string.h>

#include "render/painter.h"
#include "shaders.h"

const Uniforms *screen_use_program(Painter *painter, ProgramKind kind, const Target *source) {
    static const char *const files[][3] = {
        [PROGRAM_COMPOSITE] = {SHADER_SCREEN_GLSL, SHADER_COMPOSITE_FRAG},
        [PROGRAM_COPY] = {SHADER_SCREEN_GLSL, SHADER_COPY_FRAG},
        [PROGRAM_RESOLVE] = {SHADER_SCREEN_GLSL, SHADER_RESOLVE_FRAG},
        [PROGRAM_CANVAS] = {SHADER_SCREEN_GLSL, SHADER_CANVAS_FRAG}};
    Renderer *renderer = painter->renderer;
    ProgramKey key = {.vertex_shader = SHADER_SCREEN_VERT, .output.files = files[kind]};
    stage_add(&key.output, "MULTISAMPLED", source->spec.samples > 1);
    if (kind == PROGRAM_RESOLVE) {
        stage_add(&key.output, "SAMPLES", source->spec.samples);
        stage_add(&key.output, "AS_VIEWED", scene_resolves_as_viewed(painter->scene));
    }
    const Program *program = painter_failed(painter)
                                 ? NULL
                                 : programs_use(&renderer->programs, &key, &painter->why, NULL);
    return program ? &program->uniforms.by_name : NULL;
}

void draw_screen(Painter *painter, ProgramKind kind, const Target *source, Point offset,
                 int sample) {
    const Uniforms *uniforms = screen_use_program(painter, kind, source);
    if (!uniforms) {
        return;
    }
    SET_UNIFORM(uniforms, "first", UNIT_FIRST);
    SET_UNIFORM(uniforms, "second", UNIT_SECOND);
    SET_UNIFORM(uniforms, "offset", offset.x, offset.y);
    SET_UNIFORM(uniforms, "sample_index", sample);
    for (GLenum i = 0; i < 2; i++) {
        glActiveTexture(GL_TEXTURE0 + UNIT_FIRST + i);
        glBindTexture(target_texture_kind(source), source->colors[i]);
    }
    glDisable(GL_DEPTH_TEST);
    glBindVertexArray(painter->renderer->empty_array);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    painter->stats->draw_calls++;
}
