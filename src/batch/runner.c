#include "batch/runner.h"

#include "base/threads.h"

// More workers than this only queue for the one OpenGL thread.
enum { MOST_DEFAULT_THREADS = 12 };

typedef struct {
    const BatchPlan *plan;
    pthread_mutex_t lock;
    Outcome **finished; // held until all before them are reported
    size_t reported;
} Run;

static void work_on(void *context, size_t index) {
    Run *run = context;
    const BatchPlan *plan = run->plan;
    Outcome *outcome = memory_zeroed(1, sizeof *outcome);
    plan->work(plan->context, index, outcome);

    pthread_mutex_lock(&run->lock);
    run->finished[index] = outcome;
    for (; run->reported < plan->count && run->finished[run->reported]; run->reported++) {
        Outcome *next = run->finished[run->reported];
        plan->report(plan->context, run->reported, next);
        diagnostics_finish(&next->diagnostics);
        free(next);
    }
    pthread_mutex_unlock(&run->lock);
}

void batch_run(const BatchPlan *plan) {
    // One more than the processors, since a worker sleeps while its scene is drawn.
    size_t suitable = processor_count() + 1;
    Run run = {.plan = plan, .finished = memory_zeroed(plan->count, sizeof(Outcome *))};
    pthread_mutex_init(&run.lock, NULL);
    parallel_for(plan->count,
                 plan->threads > 0 ? plan->threads : MIN(suitable, MOST_DEFAULT_THREADS), work_on,
                 &run);
    pthread_mutex_destroy(&run.lock);
    free(run.finished);
}
