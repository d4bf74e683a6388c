#pragma once

#include <pthread.h>
#include <stddef.h>

// The processors that this process may run on.
size_t processor_count(void);

// Failing to start a thread counts as running out of memory.
pthread_t thread_start(void *(*body)(void *), void *argument);

// Calls `body` once for each index below `count`, on up to `threads` threads that include the
// caller's. Indices are handed out in rising order.
void parallel_for(size_t count, size_t threads, void (*body)(void *context, size_t index),
                  void *context);
