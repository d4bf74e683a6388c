// Works on many scenes side by side and hands the results back in order, so that logs do not depend
// on timing.
#pragma once

#include "base/diagnostics.h"
#include "base/stats.h"

typedef struct {
    Diagnostics diagnostics;
    Stats stats;
} Outcome;

typedef struct {
    size_t count;
    size_t threads; // 0 picks a number for this machine
    void *context;
    // Runs on any thread, with a zeroed outcome.
    void (*work)(void *context, size_t index, Outcome *outcome);
    // Runs for one index at a time, in rising order.
    void (*report)(void *context, size_t index, const Outcome *outcome);
} BatchPlan;

void batch_run(const BatchPlan *plan);
