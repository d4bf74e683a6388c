// Tangled tiles, drawn as the passes of order/exact/passes.h.
#include "render/painter.h"

enum { INDICES_PER_PASS = 6 };

typedef struct {
    float position[2];
    int32_t addresses[4]; // `pass` in shaders/pass.glsl
} Vertex;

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
    glActiveTexture(GL_TEXTURE0 + UNIT_IDS);
    table_fill(&renderer->id_tables[set], TABLE_OF_IDS, renderer->driver, painter->order,
               chunk->ids.items, chunk->ids.count);
    glActiveTexture(GL_TEXTURE0 + UNIT_RECORDS);
    table_fill(&renderer->record_tables[set], TABLE_OF_RECORDS, renderer->driver, painter->order,
               chunk->records.items, chunk->records.count);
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
    size_t limit = table_limit(painter->renderer->driver);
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

static void draw_stream(Painter *painter, PassStream *ahead) {
    // Only llvmpipe is known to round a constant and a second source alike.
    bool use_stand_ins = painter->renderer->driver->llvmpipe;
    PassStream *own =
        ahead ? NULL
              : pass_stream_create(painter->order, painter->band, &painter->samples, use_stand_ins);
    PassStream *stream = ahead ? ahead : own;
    for (const PassChunk *chunk; !painter_failed(painter) && (chunk = pass_stream_next(stream));) {
        draw_chunk(painter, chunk);
        painter_advance(
            painter, (double)chunk->ids.count * painter->order->view.height / painter->band.height /
                         (painter->order->tangled_fragments * painter->samples.count + 1));
    }
    painter_select_sample(painter, -1);
    pass_stream_destroy(own);
}

void draw_tangled_tiles(Painter *painter, PassStream *ahead) {
    state_test_tile_mask(false);
    if (!painter->order->peels_while_drawing) {
        draw_stream(painter, ahead);
        return;
    }
    glClearBufferiv(GL_STENCIL, 0, &(GLint){0});
    painter->peeling = PEELING_COUNT;
    draw_stream(painter, ahead);
    painter->peeling = PEELING_KEEP;
    draw_stream(painter, NULL);
    painter->peeling = PEELING_NONE;
    glStencilOp(GL_KEEP, GL_KEEP, GL_KEEP);
    state_test_tile_mask(false);
}
