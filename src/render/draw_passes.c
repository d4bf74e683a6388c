// Tangled tiles, drawn as the passes of order/exact/passes.h.
#include "render/painter.h"

enum { INDICES_PER_PASS = 6 };

typedef struct {
    float position[2];
    int32_t addresses[4]; // `pass` in shaders/pass.glsl
} Vertex;

typedef struct {
    GLenum unit, storage, channels, type;
    size_t texel_size;
} TableKind;

static const TableKind IDS = {UNIT_IDS, GL_R16UI, GL_RED_INTEGER, GL_UNSIGNED_SHORT,
                              sizeof(uint16_t)};
static const TableKind RECORDS = {UNIT_RECORDS, GL_RGBA32F, GL_RGBA, GL_FLOAT, sizeof(Texel)};

// Not a buffer texture: for those, llvmpipe compiles a shader again for each sampler that an
// earlier draw has left behind.
static void fill_table(const Driver *driver, Table *table, const TableKind *kind, const void *data,
                       size_t count) {
    if (!table->texture) {
        glGenTextures(1, &table->texture);
    }
    glActiveTexture(GL_TEXTURE0 + kind->unit);
    glBindTexture(GL_TEXTURE_2D, table->texture);
    int rows = (int)(count / TABLE_WIDTH);
    int rest = (int)(count % TABLE_WIDTH);
    if (rows + (rest > 0) > table->rows) {
        // A power of two would cost another shader too.
        table->rows = MIN((rows + rows / 8 + 3) | 1, driver->max_texture_size);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 0);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
        glTexImage2D(GL_TEXTURE_2D, 0, (GLint)kind->storage, TABLE_WIDTH, table->rows, 0,
                     kind->channels, kind->type, NULL);
    }
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, TABLE_WIDTH, rows, kind->channels, kind->type, data);
    if (rest > 0) {
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, rows, rest, 1, kind->channels, kind->type,
                        (const char *)data + (count - (size_t)rest) * kind->texel_size);
    }
}

static void add_pass(Geometry *geometry, const View *view, const Pass *pass) {
    static const uint32_t corners[INDICES_PER_PASS] = {0, 1, 2, 2, 1, 3};
    uint32_t base = (uint32_t)(geometry->vertices.size / sizeof(Vertex));
    for (int i = 0; i < INDICES_PER_PASS; i++) {
        array_push(&geometry->indices, base + corners[i]);
    }
    Region region = pass->region;
    // Moved so that the shader can add the pixel within the tile, and an id that starts from 1.
    int32_t map_origin =
        (int32_t)pass->first_id - region.y % TILE_SIZE * region.width - region.x % TILE_SIZE;
    int32_t record_origin = (int32_t)pass->first_record - (int32_t)pass->record_size;
    for (int corner = 0; corner < 4; corner++) {
        int x = region.x + corner % 2 * region.width;
        int y = region.y + corner / 2 * region.height;
        Vertex vertex = {{(float)(2.0 * x / view->width - 1), (float)(2.0 * y / view->height - 1)},
                         {map_origin, region.width, record_origin, (int32_t)pass->record_size}};
        buffer_append(&geometry->vertices, &vertex, sizeof vertex);
    }
}

static void upload_chunk(Painter *painter, const PassChunk *chunk) {
    Renderer *renderer = painter->renderer;
    size_t set = renderer->chunks_drawn++ % TABLE_SETS;
    fill_table(renderer->driver, &renderer->id_tables[set], &IDS, chunk->ids.items,
               chunk->ids.count);
    fill_table(renderer->driver, &renderer->record_tables[set], &RECORDS, chunk->records.items,
               chunk->records.count);
    if (geometry_begin(&renderer->passes)) {
        glEnableVertexAttribArray(0);
        glEnableVertexAttribArray(1);
        glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, sizeof(Vertex), NULL);
        glVertexAttribIPointer(1, 4, GL_INT, sizeof(Vertex),
                               buffer_offset(offsetof(Vertex, addresses)));
    }
    for (size_t i = 0; i < chunk->passes.count; i++) {
        add_pass(&renderer->passes, &painter->order->view, &chunk->passes.items[i]);
    }
    geometry_upload(&renderer->passes);
}

static void draw_fitting_chunk(Painter *painter, const PassChunk *chunk) {
    upload_chunk(painter, chunk);
    const Pass *passes = chunk->passes.items;
    for (size_t start = 0, end = 0; start < chunk->passes.count; start = end) {
        while (end < chunk->passes.count && passes_share_state(&passes[start], &passes[end])) {
            end++;
        }
        const Material *material = &painter->scene->materials.items[passes[start].material];
        if (state_set_material(painter, material, PROGRAM_PASS)) {
            painter_select_sample(painter, (int)passes[start].sample);
            geometry_draw(painter, material, start * INDICES_PER_PASS,
                          (end - start) * INDICES_PER_PASS, INDICES_PER_PASS);
        }
    }
    state_mask_channels(painter, 0);
    glFlush();
}

void draw_chunk(Painter *painter, const PassChunk *chunk) {
    size_t limit = (size_t)painter->renderer->driver->max_texture_size * TABLE_WIDTH;
    if (MAX(chunk->ids.count, chunk->records.count) <= limit) {
        draw_fitting_chunk(painter, chunk);
        return;
    }
    PassChunk piece = {0};
    for (size_t next = 0; next < chunk->passes.count;) {
        next = pass_chunk_cut(chunk, next, limit, &piece);
        draw_fitting_chunk(painter, &piece);
    }
    pass_chunk_finish(&piece);
}

void draw_empty_pass(Painter *painter, uint32_t material) {
    PassChunk chunk = {0};
    array_push(&chunk.passes, (Pass){.material = material});
    array_push(&chunk.ids, 0);
    array_push(&chunk.records, (Texel){{0}});
    draw_fitting_chunk(painter, &chunk);
    pass_chunk_finish(&chunk);
}

void mask_tangled_tiles(const Painter *painter) {
    const DrawOrder *order = painter->order;
    const uint32_t *tiles = order->tangled_tiles.items;
    glEnable(GL_SCISSOR_TEST);
    for (size_t i = 0; i < order->tangled_tiles.count; i++) {
        Region run = tile_region(&order->arrangement, &order->view, tiles[i]);
        for (; i + 1 < order->tangled_tiles.count && tiles[i + 1] == tiles[i] + 1 &&
               run.x + run.width < order->view.width;
             i++) {
            run.width += TILE_SIZE;
        }
        glScissor(run.x, run.y - painter->band.y, run.width, run.height);
        glClearBufferiv(GL_STENCIL, 0, &(GLint){1});
    }
    glDisable(GL_SCISSOR_TEST);
    state_test_tile_mask(true);
}

void draw_tangled_tiles(Painter *painter, PassStream *ahead) {
    // Only llvmpipe is known to round a constant and a second source alike.
    bool use_stand_ins = painter->renderer->driver->llvmpipe;
    PassStream *own =
        ahead ? NULL
              : pass_stream_create(painter->order, painter->band, &painter->samples, use_stand_ins);
    PassStream *stream = ahead ? ahead : own;
    state_test_tile_mask(false);
    for (const PassChunk *chunk; !painter_failed(painter) && (chunk = pass_stream_next(stream));) {
        draw_chunk(painter, chunk);
    }
    painter_select_sample(painter, -1);
    pass_stream_destroy(own);
}
