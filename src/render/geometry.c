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

void geometry_draw(Painter *painter, const Material *material, size_t first, size_t count,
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

void geometry_finish(Geometry *geometry) {
    glDeleteVertexArrays(1, &geometry->array);
    glDeleteBuffers(1, &geometry->vertex_buffer);
    glDeleteBuffers(1, &geometry->index_buffer);
    buffer_finish(&geometry->vertices);
    array_finish(&geometry->indices);
}
