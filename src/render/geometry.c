#include "render/painter.h"

bool geometry_begin(Geometry *geometry) {
    bool is_new = !geometry->array;
    if (is_new) {
        glGenVertexArrays(1, &geometry->array);
        glGenBuffers(1, &geometry->vertex_buffer);
        glGenBuffers(1, &geometry->index_buffer);
    }
    glBindVertexArray(geometry->array);
    glBindBuffer(GL_ARRAY_BUFFER, geometry->vertex_buffer);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, geometry->index_buffer);
    buffer_truncate(&geometry->vertices, 0);
    geometry->indices.count = 0;
    return is_new;
}

void geometry_upload(const Geometry *geometry) {
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)geometry->vertices.size, geometry->vertices.data,
                 GL_STREAM_DRAW);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, (GLsizeiptr)(geometry->indices.count * sizeof(uint32_t)),
                 geometry->indices.items, GL_STREAM_DRAW);
}

static void draw_range(Painter *painter, const Material *material, size_t first, size_t count,
                       size_t unit) {
    bool barriers =
        blend_is_advanced(&material->blend) && !painter->renderer->driver->coherent_advanced_blend;
    size_t step = barriers ? unit : count;
    for (size_t start = first; start < first + count; start += step) {
        if (barriers) {
            glBlendBarrierKHR();
        }
        glDrawElements(GL_TRIANGLES, (GLsizei)step, GL_UNSIGNED_INT,
                       buffer_offset(start * sizeof(uint32_t)));
        painter->stats->draw_calls++;
    }
}

// OpenGL 3.3 gives a shader no say over samples, so where alpha picks them each is drawn in turn.
void geometry_draw(Painter *painter, const Material *material, size_t first, size_t count,
                   size_t unit) {
    if (material->method != METHOD_STOCHASTIC && material->method != METHOD_COVERAGE) {
        draw_range(painter, material, first, count, unit);
        return;
    }
    int selected = painter->sample;
    for (int sample = 0; sample < painter->samples.count; sample++) {
        if (selected < 0 || sample == selected) {
            painter_select_sample(painter, sample);
            SET_UNIFORM(&painter->program->uniforms.by_name, "sample_threshold",
                        coverage_threshold(sample, painter->samples.count));
            draw_range(painter, material, first, count, unit);
        }
    }
    painter_select_sample(painter, selected);
}

void geometry_finish(Geometry *geometry) {
    glDeleteVertexArrays(1, &geometry->array);
    glDeleteBuffers(1, &geometry->vertex_buffer);
    glDeleteBuffers(1, &geometry->index_buffer);
    buffer_finish(&geometry->vertices);
    array_finish(&geometry->indices);
}
