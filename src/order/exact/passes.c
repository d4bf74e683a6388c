#include "order/exact/passes.h"

#include <string.h>

void pass_chunk_clear(PassChunk *chunk) {
    chunk->passes.count = chunk->ids.count = chunk->records.count = 0;
    chunk->faces.count = chunk->shades.count = 0;
}

void pass_chunk_finish(PassChunk *chunk) {
    array_finish(&chunk->shades);
    array_finish(&chunk->faces);
    array_finish(&chunk->records);
    array_finish(&chunk->ids);
    array_finish(&chunk->passes);
}

void pass_chunk_add_fragment(PassChunk *chunk, const DrawOrder *order, uint32_t face, int x, int y,
                             uint32_t sample) {
    uint32_t material = face_shape(order, face)->material;
    Pass pass = {.material = material,
                 .sample = sample,
                 .region = {x, y, 1, 1},
                 .first_id = (uint32_t)chunk->ids.count,
                 .first_record = (uint32_t)chunk->records.count,
                 .record_count = 1,
                 .record_size = record_size(&order->scene->materials.items[material])};
    Region tile = {x - x % TILE_SIZE, y - y % TILE_SIZE, TILE_SIZE, TILE_SIZE};
    record_write(order, face, material, tile, array_extend(&chunk->records, pass.record_size));
    if (order->scene->materials.items[material].takes_derivatives) {
        pass.region = region_in_blocks(pass.region);
    }
    for (int i = 0; i < pass.region.width * pass.region.height; i++) {
        bool helps = pass.region.x + i % 2 != x || pass.region.y + i / 2 != y;
        array_push(&chunk->ids, helps ? 1 | HELPER_BIT : 1);
    }
    array_push(&chunk->passes, pass);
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
        if (i == 0 || !passes_share_tile(&passes[i - 1], &passes[i]) ||
            passes[i - 1].sample != passes[i].sample) {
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
    array_reserve(&places, 1);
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
