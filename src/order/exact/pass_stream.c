#include "order/exact/pass_stream.h"

#include <stdatomic.h>

#include "base/threads.h"
#include "order/exact/packing.h"
#include "order/exact/peeler.h"

// A chunk should span enough tiles for the driver's threads to share, in little memory.
enum {
    TILES_PER_CHUNK = 32,
    FEWEST_CHUNK_IDS = 1 << 20,
    MOST_CHUNK_IDS = 1 << 22,
    PACKED_CHUNK_IDS = 1 << 17,
    CHUNK_RECORDS = 1 << 17,
    QUEUE_LENGTH = 8,
    TILES_PER_THREAD = 16,
    MOST_THREADS = 16,
};

struct PassStream {
    const DrawOrder *order;
    IndexArray tiles;
    SamplePattern samples;
    bool use_stand_ins, packs;
    size_t chunk_ids;
    size_t job_count; // one for each sample of each tangled tile; or, to pack, for each tile
    atomic_size_t next_job;
    pthread_t threads[MOST_THREADS];
    size_t thread_count;

    pthread_mutex_t lock;
    pthread_cond_t changed;
    // First in, first out, because a tile may continue in its thread's next chunk. Chunks are
    // swapped in and out, so that their memory is used again.
    PassChunk queue[QUEUE_LENGTH];
    size_t first, length;
    size_t producers;
    bool cancelled;
    PassChunk current;
};

static void swap_chunks(PassChunk *a, PassChunk *b) {
    PassChunk held = *a;
    *a = *b;
    *b = held;
}

// Leaves `chunk` empty. False when the stream is being destroyed.
static bool hand_over(PassStream *stream, PassChunk *chunk) {
    if (stream->packs) {
        pass_chunk_pack(chunk, stream->order->scene);
    }
    pass_chunk_group(chunk);
    pthread_mutex_lock(&stream->lock);
    while (stream->length == QUEUE_LENGTH && !stream->cancelled) {
        pthread_cond_wait(&stream->changed, &stream->lock);
    }
    bool wanted = !stream->cancelled;
    if (wanted) {
        swap_chunks(chunk, &stream->queue[(stream->first + stream->length++) % QUEUE_LENGTH]);
        pthread_cond_broadcast(&stream->changed);
    }
    pthread_mutex_unlock(&stream->lock);
    pass_chunk_clear(chunk);
    return wanted;
}

static bool peel_sample(PassStream *stream, Peeler *peeler, size_t tile, int sample,
                        PassChunk *chunk) {
    peeler_start(peeler, tile, &stream->samples, sample);
    while (peeler->fragments_left > 0) {
        array_reserve(&chunk->ids, stream->chunk_ids + TILE_PIXELS);
        peeler_fill(peeler, chunk, stream->chunk_ids);
        bool full = chunk->ids.count >= stream->chunk_ids || chunk->records.count >= CHUNK_RECORDS;
        if (full && !hand_over(stream, chunk)) {
            return false;
        }
    }
    return true;
}

static bool peel_job(PassStream *stream, Peeler *peeler, size_t job, PassChunk *chunk) {
    const IndexArray *tiles = &stream->tiles;
    int first = (int)(job / tiles->count);
    int end = stream->packs ? stream->samples.count : first + 1;
    bool wanted = true;
    for (int sample = first; wanted && sample < end; sample++) {
        wanted = peel_sample(stream, peeler, tiles->items[job % tiles->count], sample, chunk);
    }
    return wanted;
}

static void *produce(void *argument) {
    PassStream *stream = argument;
    Peeler peeler = {.order = stream->order, .use_stand_ins = stream->use_stand_ins};
    PassChunk chunk = {0};
    size_t job = stream->next_job++;
    while (job < stream->job_count && peel_job(stream, &peeler, job, &chunk)) {
        job = stream->next_job++;
    }
    if (chunk.passes.count > 0) {
        hand_over(stream, &chunk);
    }
    pthread_mutex_lock(&stream->lock);
    stream->producers--;
    pthread_cond_broadcast(&stream->changed);
    pthread_mutex_unlock(&stream->lock);
    pass_chunk_finish(&chunk);
    peeler_finish(&peeler);
    return NULL;
}

static void start_producers(PassStream *stream, size_t total) {
    size_t useful =
        MIN((stream->job_count + TILES_PER_THREAD - 1) / TILES_PER_THREAD, MOST_THREADS);
    while (stream->thread_count < MIN(total, useful)) {
        pthread_mutex_lock(&stream->lock);
        stream->producers++;
        pthread_mutex_unlock(&stream->lock);
        stream->threads[stream->thread_count++] = thread_start(produce, stream);
    }
}

PassStream *pass_stream_create(const DrawOrder *order, Region band, const SamplePattern *samples,
                               bool for_llvmpipe) {
    PassStream *stream = memory_zeroed(1, sizeof *stream);
    stream->order = order;
    stream->samples = *samples;
    // Only llvmpipe is known to round a constant and a second source alike.
    stream->use_stand_ins = for_llvmpipe;
    const Scene *scene = order->scene;
    for (size_t i = 0; for_llvmpipe && i < scene->materials.count; i++) {
        stream->packs |= material_is_packable(scene, &scene->materials.items[i]);
    }
    for (size_t i = 0; i < order->tangled_tiles.count; i++) {
        int row = tile_region(&order->arrangement, &order->view, order->tangled_tiles.items[i]).y;
        if (row >= band.y && row < band.y + band.height) {
            array_push(&stream->tiles, order->tangled_tiles.items[i]);
        }
    }
    stream->job_count = stream->tiles.count * (stream->packs ? 1 : (size_t)samples->count);
    double wanted = order->tangled_fragments / (double)order->tangled_tiles.count * TILES_PER_CHUNK;
    stream->chunk_ids =
        stream->packs ? PACKED_CHUNK_IDS : (size_t)CLAMP(wanted, FEWEST_CHUNK_IDS, MOST_CHUNK_IDS);
    pthread_mutex_init(&stream->lock, NULL);
    pthread_cond_init(&stream->changed, NULL);
    // Until drawing begins, one processor is left to the driver, which may still be loading.
    start_producers(stream, MAX(processor_count(), 2) - 1);
    return stream;
}

void pass_stream_destroy(PassStream *stream) {
    if (!stream) {
        return;
    }
    pthread_mutex_lock(&stream->lock);
    stream->cancelled = true;
    pthread_cond_broadcast(&stream->changed);
    pthread_mutex_unlock(&stream->lock);
    for (size_t i = 0; i < stream->thread_count; i++) {
        pthread_join(stream->threads[i], NULL);
    }
    for (size_t i = 0; i < QUEUE_LENGTH; i++) {
        pass_chunk_finish(&stream->queue[i]);
    }
    pass_chunk_finish(&stream->current);
    pthread_cond_destroy(&stream->changed);
    pthread_mutex_destroy(&stream->lock);
    array_finish(&stream->tiles);
    free(stream);
}

const PassChunk *pass_stream_next(PassStream *stream) {
    start_producers(stream, processor_count());
    pthread_mutex_lock(&stream->lock);
    while (stream->length == 0 && stream->producers > 0) {
        pthread_cond_wait(&stream->changed, &stream->lock);
    }
    bool available = stream->length > 0;
    if (available) {
        swap_chunks(&stream->current, &stream->queue[stream->first]);
        stream->first = (stream->first + 1) % QUEUE_LENGTH;
        stream->length--;
        pthread_cond_broadcast(&stream->changed);
    }
    pthread_mutex_unlock(&stream->lock);
    return available ? &stream->current : NULL;
}
