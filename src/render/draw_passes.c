// Tangled tiles, drawn as the passes of order/exact/passes.h.
#include "order/exact/packing.h"
#include "render/painter.h"

enum { INDICES_PER_PASS = 6 };

typedef struct {
    float position[2];
    int32_t addresses[4]; // `pass` in shaders/pass.glsl
} Vertex;

// `vertex` has the addresses.
static void add_rectangle(Geometry *geometry, Region region, int width, int height, Vertex vertex) {
    static const uint32_t corners[INDICES_PER_PASS] = {0, 1, 2, 2, 1, 3};
    uint32_t base = (uint32_t)(geometry->vertices.size / sizeof(Vertex));
    for (int i = 0; i < INDICES_PER_PASS; i++) {
        array_push(&geometry->indices, base + corners[i]);
    }
    for (int corner = 0; corner < 4; corner++) {
        int x = region.x + corner % 2 * region.width;
        int y = region.y + corner / 2 * region.height;
        vertex.position[0] = (float)(2.0 * x / width - 1);
        vertex.position[1] = (float)(2.0 * y / height - 1);
        buffer_append(&geometry->vertices, &vertex, sizeof vertex);
    }
}

static int rows_of_shades(uint32_t count) {
    return (int)((count + SHADES_IN_A_ROW - 1) / SHADES_IN_A_ROW);
}

static void add_shades(Geometry *geometry, const PassChunk *chunk, ShadeRun run, int rows) {
    int first_row = (int)run.first / SHADES_IN_A_ROW;
    add_rectangle(
        geometry, (Region){0, first_row, SHADES_IN_A_ROW, rows_of_shades(run.end) - first_row},
        SHADES_IN_A_ROW, rows,
        (Vertex){.addresses = {(int32_t)run.first, (int32_t)run.end, (int32_t)chunk->first_shade}});
}

static void add_pass(Geometry *geometry, const View *view, const Pass *pass) {
    Region region = pass->region;
    // Moved so that the shader can add the pixel within the tile, and an id that starts from 1.
    int32_t map_origin =
        (int32_t)pass->first_id - region.y % TILE_SIZE * region.width - region.x % TILE_SIZE;
    int32_t record_origin = (int32_t)pass->first_record - (int32_t)pass->record_size;
    add_rectangle(geometry, region, view->width, view->height,
                  (Vertex){.addresses = {map_origin, region.width, record_origin,
                                         (int32_t)pass->record_size}});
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
    for (size_t i = 0; i < chunk->shades.count; i++) {
        add_shades(&renderer->passes, chunk, chunk->shades.items[i], renderer->shades.spec.height);
    }
    geometry_upload(&renderer->passes);
}

static void bind_shades(const GLuint textures[2]) {
    for (GLuint i = 0; i < 2; i++) {
        glActiveTexture(GL_TEXTURE0 + UNIT_FIRST + i);
        glBindTexture(GL_TEXTURE_2D, textures[i]);
    }
}

// Leaves the target bound.
static bool make_room_for_shades(Painter *painter, const PassChunk *chunk) {
    Target *target = &painter->renderer->shades;
    int rows = rows_of_shades(chunk->shades.items[chunk->shades.count - 1].end);
    TargetSpec spec = {SHADES_IN_A_ROW, target->spec.height, 1, {GL_RGBA32F, GL_RGBA32F}, 0};
    // Never a power of two, for which llvmpipe would compile another shader.
    spec.height = rows <= spec.height && spec.height > 0 ? spec.height : (rows + rows / 2 + 2) | 1;
    bind_shades((GLuint[2]){0});
    return !painter_failed(painter) && target_prepare(target, &spec, &painter->why);
}

static void draw_shades(Painter *painter, const PassChunk *chunk) {
    Renderer *renderer = painter->renderer;
    GLint viewport[4];
    glGetIntegerv(GL_VIEWPORT, viewport);
    glViewport(0, 0, SHADES_IN_A_ROW, renderer->shades.spec.height);
    painter_select_sample(painter, -1);
    for (size_t i = 0; i < chunk->shades.count; i++) {
        const Material *material =
            &painter->scene->materials.items[chunk->shades.items[i].material];
        glDrawBuffers(1 + blend_uses_source1(&material->blend),
                      (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1});
        if (state_set_material(painter, material, PROGRAM_PACK)) {
            geometry_draw(painter, material, (chunk->passes.count + i) * INDICES_PER_PASS,
                          INDICES_PER_PASS, INDICES_PER_PASS);
        }
    }
    glBindFramebuffer(GL_FRAMEBUFFER, renderer->main.framebuffer);
    glViewport(viewport[0], viewport[1], viewport[2], viewport[3]);
    bind_shades(renderer->shades.colors);
}

static void draw_fitting_chunk(Painter *painter, const PassChunk *chunk) {
    if (chunk->shades.count > 0 && !make_room_for_shades(painter, chunk)) {
        return;
    }
    upload_chunk(painter, chunk);
    if (chunk->shades.count > 0) {
        draw_shades(painter, chunk);
    }
    const Pass *passes = chunk->passes.items;
    for (size_t start = 0, end = 0; start < chunk->passes.count; start = end) {
        while (end < chunk->passes.count && passes_share_state(&passes[start], &passes[end])) {
            end++;
        }
        const Material *material = &painter->scene->materials.items[passes[start].material];
        if (state_set_material(painter, material,
                               passes[start].is_packed ? PROGRAM_UNPACK : PROGRAM_PASS)) {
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
    pass_chunk_pack(&chunk, painter->scene);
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
    PassStream *own = ahead ? NULL
                            : pass_stream_create(painter->order, painter->band, &painter->samples,
                                                 painter->renderer->driver->llvmpipe);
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
