#include "order/exact/passes.h"

#include <string.h>

void pass_chunk_clear(PassChunk *chunk) {
    chunk->passes.count = chunk->ids.count = chunk->records.count = 0;
}

void pass_chunk_finish(PassChunk *chunk) {
    array_finish(&chunk->records);
    array_finish(&chunk->ids);
    array_finish(&chunk->passes);
}

uint32_t pass_record_size(const Material *material) {
    if (material->gradient || blend_uses_source1(&material->blend)) {
        return RECORD_TEXELS;
    }
    return (material->texture != NO_INDEX ? RECORD_V : RECORD_COLOR) + 1;
}

static Part face_part(const DrawOrder *order, uint32_t face) {
    return order->arrangement.parts.items[order->arrangement.faces.items[face].part];
}

uint32_t face_material(const DrawOrder *order, uint32_t face) {
    return order->scene->quads.items[face_part(order, face).quad].material;
}

// Adds `value` times a corner's weight, which is a linear function: per x, per y, constant.
static void add_weighted(double sum[3], const double weight[3], double value) {
    for (int i = 0; i < 3; i++) {
        sum[i] += weight[i] * value;
    }
}

static Texel linear_texel(const double function[3]) {
    return (Texel){{(float)function[0], (float)function[1], (float)function[2], 0}};
}

// The same interpolation that OpenGL gives the triangle when it is drawn whole.
static void write_interpolants(const DrawOrder *order, uint32_t face, Region tile, bool gradient,
                               Texel record[RECORD_TEXELS]) {
    const Face *source = &order->arrangement.faces.items[face];
    const Point *corners = source->triangle.corners;
    Projection projection;
    project_part(&projection, order->scene, &order->view, face_part(order, face));
    const uint8_t *indices = projection.triangles[source->piece].vertices;
    double area = (double)doubled_area(corners[0], corners[1], corners[2]);
    Point origin = region_box(tile).low;
    double inverse_w[3] = {0};
    double uv[2][3] = {{0}};
    double color[4][3] = {{0}};
    for (int i = 0; i < 3; i++) {
        const ScreenVertex *vertex = &projection.vertices[indices[i]];
        Point from = corners[(i + 1) % 3];
        Point to = corners[(i + 2) % 3];
        double divisor = area * view_divisor(&order->view, vertex->depth);
        double weight[] = {(double)(from.y - to.y) * SUBPIXELS / divisor,
                           (double)(to.x - from.x) * SUBPIXELS / divisor,
                           (double)doubled_area(from, to, origin) / divisor};
        add_weighted(inverse_w, weight, 1);
        add_weighted(uv[0], weight, vertex->uv[0]);
        add_weighted(uv[1], weight, vertex->uv[1]);
        for (int channel = 0; channel < 4; channel++) {
            add_weighted(color[channel], weight, vertex->color[channel]);
        }
    }
    record[RECORD_INVERSE_W] = linear_texel(inverse_w);
    record[RECORD_U] = linear_texel(uv[0]);
    record[RECORD_V] = linear_texel(uv[1]);
    for (int channel = 0; gradient && channel < 4; channel++) {
        record[RECORD_COLOR_PER_X].value[channel] = (float)color[channel][0];
        record[RECORD_COLOR_PER_Y].value[channel] = (float)color[channel][1];
        record[RECORD_COLOR].value[channel] = (float)color[channel][2];
    }
}

void pass_write_record(const DrawOrder *order, uint32_t face, Region tile, Texel *record) {
    const Quad *quad = &order->scene->quads.items[face_part(order, face).quad];
    const Material *material = quad_material(order->scene, quad);
    Texel full[RECORD_TEXELS] = {{{0}}};
    memcpy(full[RECORD_COLOR].value, quad->color, sizeof(vec4));
    memcpy(full[RECORD_SOURCE1].value, quad_detail(order->scene, quad)->source1, sizeof(vec4));
    if (material->gradient || material->texture != NO_INDEX) {
        write_interpolants(order, face, tile, material->gradient, full);
    }
    memcpy(record, full, pass_record_size(material) * sizeof *record);
}

void pass_chunk_add_fragment(PassChunk *chunk, const DrawOrder *order, uint32_t face, int x, int y,
                             uint32_t sample) {
    uint32_t material = face_material(order, face);
    Pass pass = {.material = material,
                 .sample = sample,
                 .region = {x, y, 1, 1},
                 .first_id = (uint32_t)chunk->ids.count,
                 .first_record = (uint32_t)chunk->records.count,
                 .record_count = 1,
                 .record_size = pass_record_size(&order->scene->materials.items[material])};
    Region tile = {x - x % TILE_SIZE, y - y % TILE_SIZE, TILE_SIZE, TILE_SIZE};
    pass_write_record(order, face, tile, array_extend(&chunk->records, pass.record_size));
    array_push(&chunk->ids, 1);
    array_push(&chunk->passes, pass);
}

static bool in_same_tile(const Pass *a, const Pass *b) {
    return a->region.x / TILE_SIZE == b->region.x / TILE_SIZE &&
           a->region.y / TILE_SIZE == b->region.y / TILE_SIZE && a->sample == b->sample;
}

// The passes of one tile that have not been placed yet.
typedef struct {
    const Pass *next, *end;
} Queue;

static const Queue *longest_queue(const Queue *queues, size_t count) {
    const Queue *longest = queues;
    for (const Queue *queue = queues; queue < queues + count; queue++) {
        longest = queue->end - queue->next > longest->end - longest->next ? queue : longest;
    }
    return longest;
}

void pass_chunk_group(PassChunk *chunk) {
    size_t count = chunk->passes.count;
    const Pass *passes = chunk->passes.items;
    ARRAY(Queue) queues = {0};
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || !in_same_tile(&passes[i - 1], &passes[i])) {
            array_push(&queues, (Queue){&passes[i], &passes[i]});
        }
        queues.items[queues.count - 1].end++;
    }
    Pass *grouped = memory_allocate(chunk->passes.capacity, sizeof *grouped);
    for (size_t placed = 0; placed < count;) {
        const Pass *wanted = longest_queue(queues.items, queues.count)->next;
        for (Queue *queue = queues.items; queue < queues.items + queues.count; queue++) {
            while (queue->next < queue->end && passes_share_state(queue->next, wanted)) {
                grouped[placed++] = *queue->next++;
            }
        }
    }
    array_finish(&queues);
    free(chunk->passes.items);
    chunk->passes.items = grouped;
}

size_t pass_chunk_cut(const PassChunk *chunk, size_t first, size_t limit, PassChunk *piece) {
    Interner copied = {0}; // passes share their records
    IndexArray places = {0};
    pass_chunk_clear(piece);
    for (; first < chunk->passes.count; first++) {
        Pass pass = chunk->passes.items[first];
        uint32_t known = interner_add(&copied, &pass.first_record, sizeof pass.first_record);
        size_t texels = known < places.count ? 0 : (size_t)pass.record_count * pass.record_size;
        size_t ids = (size_t)pass.region.width * (size_t)pass.region.height;
        if (piece->records.count + texels > limit || piece->ids.count + ids > limit) {
            break;
        }
        if (known == places.count) {
            array_push(&places, (uint32_t)piece->records.count);
            memcpy(array_extend(&piece->records, texels), chunk->records.items + pass.first_record,
                   texels * sizeof(Texel));
        }
        memcpy(array_extend(&piece->ids, ids), chunk->ids.items + pass.first_id,
               ids * sizeof(uint16_t));
        pass.first_id = (uint32_t)(piece->ids.count - ids);
        pass.first_record = places.items[known];
        array_push(&piece->passes, pass);
    }
    array_finish(&places);
    interner_finish(&copied);
    return first;
}
