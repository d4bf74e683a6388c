#include "base/threads.h"

#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/memory.h"

typedef struct {
    atomic_size_t next;
    size_t count;
    void (*body)(void *context, size_t index);
    void *context;
} Loop;

size_t processor_count(void) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (size_t)CPU_COUNT(&allowed) : 1;
}

pthread_t thread_start(void *(*body)(void *), void *argument) {
    pthread_t thread;
    if (pthread_create(&thread, NULL, body, argument) != 0) {
        memory_exhausted();
    }
    return thread;
}

static void *run_loop(void *argument) {
    Loop *loop = argument;
    for (size_t index = loop->next++; index < loop->count; index = loop->next++) {
        loop->body(loop->context, index);
    }
    return NULL;
}

void parallel_for(size_t count, size_t threads, void (*body)(void *context, size_t index),
                  void *context) {
    Loop loop = {.count = count, .body = body, .context = context};
    size_t wanted = MAX(MIN(threads, count), 1) - 1;
    pthread_t *helpers = memory_allocate(wanted, sizeof *helpers);
    size_t started = 0;
    // With fewer helpers than wanted the loop only takes longer.
    while (started < wanted && pthread_create(&helpers[started], NULL, run_loop, &loop) == 0) {
        started++;
    }
    run_loop(&loop);
    for (size_t i = 0; i < started; i++) {
        pthread_join(helpers[i], NULL);
    }
    free(helpers);
}
