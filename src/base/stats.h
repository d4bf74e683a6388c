// Where the time goes, for --stats.
#pragma once

#include <stddef.h>
#include <time.h>

#define STAGES(X)                                                                                  \
    X(CONTEXT, "context")                                                                          \
    X(PARSE, "parse")                                                                              \
    X(DECODE, "decode")                                                                            \
    X(SHADOWS, "shadows")                                                                          \
    X(ORDER, "order")                                                                              \
    X(DRAW, "draw")                                                                                \
    X(READ_BACK, "read-back")                                                                      \
    X(ENCODE, "encode")                                                                            \
    X(COMPARE, "compare")                                                                          \
    X(WRITE, "write")

#define STAGE_CONSTANT(id, name) STAGE_##id,
typedef enum { STAGES(STAGE_CONSTANT) STAGE_COUNT } Stage;

typedef struct {
    double seconds[STAGE_COUNT];
    size_t images, draw_calls, quads, triangles, splats, tangled_tiles;
    size_t frames;         // that were stepped
    size_t ray_structures; // that were built for shadows
} Stats;

static inline double seconds_on(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static inline double clock_seconds(void) {
    return seconds_on(CLOCK_MONOTONIC);
}

// Charges the time since `start` to a stage, and returns the present as the next stage's start.
static inline double stats_charge(Stats *stats, Stage stage, double start) {
    double now = clock_seconds();
    stats->seconds[stage] += now - start;
    return now;
}

static inline void stats_add(Stats *total, const Stats *part) {
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        total->seconds[stage] += part->seconds[stage];
    }
    total->images += part->images;
    total->draw_calls += part->draw_calls;
    total->quads += part->quads;
    total->triangles += part->triangles;
    total->ray_structures += part->ray_structures;
    total->frames += part->frames;
    total->splats += part->splats;
    total->tangled_tiles += part->tangled_tiles;
}
