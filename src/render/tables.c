#include "render/tables.h"

typedef struct {
    GLenum storage, channels, type;
    size_t texel_size;
} Layout;

bool tables_are_buffers(const Driver *driver, const DrawOrder *order) {
    enum { MANY_FRAGMENTS = 3000000 };
    return order->tangled_fragments * order->scene->settings.samples > MANY_FRAGMENTS &&
           (size_t)driver->max_buffer_texels >= table_limit(driver);
}

// Here and below, a size is never a power of two, for which llvmpipe would compile another shader.
static void fill_buffer(Table *table, const Layout *layout, const void *texels, size_t count) {
    if (!table->buffer) {
        glGenBuffers(1, &table->buffer);
        glGenTextures(1, &table->buffer_texture);
    }
    glBindTexture(GL_TEXTURE_BUFFER, table->buffer_texture);
    glBindBuffer(GL_TEXTURE_BUFFER, table->buffer);
    if (count * layout->texel_size > table->buffer_size) {
        table->buffer_size = ((count + count / 8 + 3) | 1) * layout->texel_size;
        glBufferData(GL_TEXTURE_BUFFER, (GLsizeiptr)table->buffer_size, NULL, GL_STREAM_DRAW);
        glTexBuffer(GL_TEXTURE_BUFFER, layout->storage, table->buffer);
    }
    glBufferSubData(GL_TEXTURE_BUFFER, 0, (GLsizeiptr)(count * layout->texel_size), texels);
}

static void fill_rows(Table *table, const Layout *layout, int most_rows, const void *texels,
                      size_t count) {
    if (!table->texture) {
        glGenTextures(1, &table->texture);
    }
    glBindTexture(GL_TEXTURE_2D, table->texture);
    int rows = (int)(count / TABLE_WIDTH);
    int rest = (int)(count % TABLE_WIDTH);
    if (rows + (rest > 0) > table->rows) {
        table->rows = MIN((rows + rows / 8 + 3) | 1, most_rows);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 0);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
        glTexImage2D(GL_TEXTURE_2D, 0, (GLint)layout->storage, TABLE_WIDTH, table->rows, 0,
                     layout->channels, layout->type, NULL);
    }
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, TABLE_WIDTH, rows, layout->channels, layout->type,
                    texels);
    if (rest > 0) {
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, rows, rest, 1, layout->channels, layout->type,
                        (const char *)texels + (count - (size_t)rest) * layout->texel_size);
    }
}

void table_fill(Table *table, TableKind kind, const Driver *driver, const DrawOrder *order,
                const void *texels, size_t count) {
    static const Layout layouts[] = {
        [TABLE_OF_IDS] = {GL_R16UI, GL_RED_INTEGER, GL_UNSIGNED_SHORT, sizeof(uint16_t)},
        [TABLE_OF_RECORDS] = {GL_RGBA32F, GL_RGBA, GL_FLOAT, sizeof(vec4)}};
    if (tables_are_buffers(driver, order)) {
        fill_buffer(table, &layouts[kind], texels, count);
    } else {
        fill_rows(table, &layouts[kind], driver->max_texture_size, texels, count);
    }
}

void table_finish(Table *table) {
    glDeleteTextures(1, &table->texture);
    glDeleteTextures(1, &table->buffer_texture);
    glDeleteBuffers(1, &table->buffer);
}
