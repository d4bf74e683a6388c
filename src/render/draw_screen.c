#include <string.h>

#include "render/painter.h"

void draw_screen(Painter *painter, ProgramKind kind, const Target *source, Point offset,
                 int sample) {
    Renderer *renderer = painter->renderer;
    ProgramKey key;
    memset(&key, 0, sizeof key);
    key.kind = kind;
    key.features[FEATURE_MULTISAMPLED] = source->spec.samples > 1;
    const Program *program = painter_failed(painter) ? NULL
                                                     : programs_use(&renderer->programs, &key, NULL,
                                                                    &painter->why, NULL);
    if (!program) {
        return;
    }
    glUniform2i(program->offset, offset.x, offset.y);
    glUniform1i(program->sample_index, sample);
    for (GLenum i = 0; i < 2; i++) {
        glActiveTexture(GL_TEXTURE0 + UNIT_FIRST + i);
        glBindTexture(target_texture_kind(source), source->colors[i]);
    }
    glDisable(GL_DEPTH_TEST);
    glBindVertexArray(renderer->empty_array);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    painter->stats->draw_calls++;
}
