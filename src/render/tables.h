// Arrays that the shader of a pass reads: its ids and its records.
#pragma once

#include <glad/gl.h>

#include "gl/context.h"
#include "order/order.h"

// A table that is no buffer is a texture, whose rows are as long as OpenGL 3.3 promises.
enum { TABLE_WIDTH_BITS = 10, TABLE_WIDTH = 1 << TABLE_WIDTH_BITS };

typedef enum { TABLE_OF_IDS, TABLE_OF_RECORDS } TableKind;

// Zeroed is none yet.
typedef struct {
    GLuint texture, buffer, buffer_texture;
    int rows;
    size_t buffer_size;
} Table;

// In texels.
static inline size_t table_limit(const Driver *driver) {
    return (size_t)driver->max_texture_size * TABLE_WIDTH;
}

// llvmpipe reads a buffer a tenth faster. But it compiles that shader again for each sampler that
// an earlier draw has left behind, which only many fragments repay.
bool tables_are_buffers(const Driver *driver, const DrawOrder *order);
// Leaves it bound to the active unit.
void table_fill(Table *table, TableKind kind, const Driver *driver, const DrawOrder *order,
                const void *texels, size_t count);
void table_finish(Table *table);
