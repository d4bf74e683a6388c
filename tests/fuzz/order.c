// Bytes as awkward geometry for `sort exact`. Besides not crashing, the passes of a tangled tile
// must give each pixel exactly the faces that cover it, in the order of its stack.
#include "order/order.h"
#include "order/exact/peeler.h"
#include "parse/parse.h"
#include "scene/materials.h"
#include "target.h"

enum { MOST_SHAPES = 40, SMALL_CHUNK = 1500 };

typedef struct {
    const uint8_t *next, *end;
} Bytes;

static void require(bool condition) {
    if (!condition) {
        abort();
    }
}

static uint8_t take(Bytes *bytes) {
    return bytes->next < bytes->end ? *bytes->next++ : 0;
}

// Mostly a coarse grid, where things coincide; now and then an extreme.
static void append_numbers(Buffer *text, const char *word, Bytes *bytes, int count, double scale) {
    static const double extremes[] = {1e-300, 1e-9, 1e-6, 1.000001, 2.9,   1e3,
                                      1e9,    1e18, 1e39, 1e160,    1e299, 1e308};
    buffer_append_text(text, word);
    for (int i = 0; i < count; i++) {
        int byte = take(bytes);
        double value = (byte - 112) / 32.0 * scale;
        if (byte >= 232) {
            value = extremes[(byte - 232) / 2] * (byte % 2 ? -1 : 1);
        }
        buffer_printf(text, " %.17g", value);
    }
}

static void write_scene(Buffer *text, Bytes *bytes) {
    static const char *const cameras[] = {"perspective",
                                          "ortho",
                                          "pixels",
                                          "perspective eye 1 2 .5 fov 150",
                                          "perspective near 1e-30 far 1e300",
                                          "ortho eye 3 0 0 near -5"};
    static const char *const states[] = {"",          "blend additive", "blend over",
                                         "cull back", "cull none",      "blend one src1_color"};
    int width = 1 + take(bytes) % 80;
    int height = 1 + take(bytes) % 50;
    buffer_printf(text, "size %d %d\ncamera %s\n", width, height,
                  cameras[take(bytes) % COUNT_OF(cameras)]);
    for (int i = 0; i < MOST_SHAPES && bytes->next < bytes->end; i++) {
        unsigned kind = take(bytes);
        buffer_printf(text, "%s\n", states[kind / 4 % COUNT_OF(states)]);
        if (kind % 4 == 0) {
            append_numbers(text, "quad colors #f008 #0f08 #00f8 #fff8 corners", bytes, 12, 1);
        } else {
            append_numbers(text, kind % 4 == 1 ? "cube size" : "quad size", bytes,
                           kind % 4 == 1 ? 3 : 2, 1);
            append_numbers(text, " at", bytes, 3, 1);
            append_numbers(text, " color 1 1 1 .5 rotate", bytes, 3, 120);
        }
        buffer_append_text(text, "\n");
    }
}

static void check_stacks(const DrawOrder *order, const Peeler *peeler) {
    const Arrangement *arrangement = &order->arrangement;
    Region region = peeler->region;
    for (int pixel = 0; pixel < TILE_PIXELS; pixel += 7) {
        Point sample = {(region.x + pixel % TILE_SIZE) * SUBPIXELS + SUBPIXELS / 2,
                        (region.y + pixel / TILE_SIZE) * SUBPIXELS + SUBPIXELS / 2};
        size_t covering = 0;
        for (size_t i = 0; i < arrangement->faces.count; i++) {
            covering += triangle_covers(&arrangement->faces.items[i].triangle, sample);
        }
        require(covering == peeler->stacks.starts[pixel + 1] - peeler->stacks.starts[pixel]);
    }
}

static void check_pass(const Peeler *peeler, const PassChunk *chunk, const Pass *pass,
                       uint32_t *taken) {
    const Stacks *stacks = &peeler->stacks;
    for (int i = 0; i < pass->region.width * pass->region.height; i++) {
        int x = pass->region.x + i % pass->region.width - peeler->region.x;
        int y = pass->region.y + i / pass->region.width - peeler->region.y;
        uint32_t id = chunk->ids.items[pass->first_id + (uint32_t)i];
        require(x < peeler->region.width && y < peeler->region.height);
        require(pass->first_record + (size_t)id * pass->record_size <= chunk->records.count);
        if (id > 0) {
            uint32_t layer = stacks->starts[y * TILE_SIZE + x] + taken[y * TILE_SIZE + x]++;
            require(layer < stacks->starts[y * TILE_SIZE + x + 1]);
            require(face_shape(peeler->order, stacks->faces.items[stacks->layers.items[layer]])
                        ->material == pass->material);
        }
    }
}

static void check_tile(Peeler *peeler, size_t tile) {
    uint32_t taken[TILE_PIXELS] = {0};
    PassChunk chunk = {0};
    peeler_start(peeler, tile, &ONE_SAMPLE, 0);
    check_stacks(peeler->order, peeler);
    while (peeler->fragments_left > 0) {
        pass_chunk_clear(&chunk);
        peeler_fill(peeler, &chunk, SMALL_CHUNK);
        pass_chunk_group(&chunk);
        for (size_t i = 0; i < chunk.passes.count; i++) {
            check_pass(peeler, &chunk, &chunk.passes.items[i], taken);
        }
    }
    for (int pixel = 0; pixel < TILE_PIXELS; pixel++) {
        require(taken[pixel] == peeler->stacks.starts[pixel + 1] - peeler->stacks.starts[pixel]);
    }
    pass_chunk_finish(&chunk);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Scene scene = {0};
    Diagnostics diagnostics = {0};
    write_scene(&scene.source.text, &(Bytes){data, data + size});
    scene_parse(&scene, "", NULL, &diagnostics);
    scene_assign_materials(&scene, NULL);
    DrawOrder order;
    require(draw_order_init(&order, &scene, &ONE_SAMPLE, &diagnostics) && diagnostics.errors == 0);
    Peeler peeler = {.order = &order, .stacks.keep_hidden = true};
    for (size_t i = 0; i < order.tangled_tiles.count; i++) {
        check_tile(&peeler, order.tangled_tiles.items[i]);
    }
    peeler_finish(&peeler);
    draw_order_finish(&order);
    diagnostics_finish(&diagnostics);
    scene_finish(&scene);
    return 0;
}
