// Runs a function in a copy of this process, which can be stopped where a thread cannot.
#pragma once

#include "base/buffer.h"

typedef enum { ISOLATE_DONE, ISOLATE_LATE, ISOLATE_FAILED } IsolateResult;

// The copy has only the calling thread, so `work` may take no lock that another thread uses. It
// sees all memory as it is now, and only what it adds to its `result` comes back. `why` is for a
// failure.
IsolateResult isolate_run(void (*work)(void *context, Buffer *result), void *context,
                          double seconds, Buffer *result, Buffer *why);
