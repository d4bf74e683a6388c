#include "cli/ticker.h"

#include <semaphore.h>

#include "base/threads.h"
#include "cli/status_line.h"

struct Ticker {
    Pipeline *pipeline;
    pthread_t thread;
    sem_t stop;
};

static bool waits_a_second(Ticker *ticker) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec++;
    return sem_timedwait(&ticker->stop, &until) != 0;
}

static void *tick(void *argument) {
    static const double LONG_SECONDS = 0.8;
    Ticker *ticker = argument;
    while (waits_a_second(ticker)) {
        Activity activity = pipeline_activity(ticker->pipeline);
        if (activity.seconds > LONG_SECONDS) {
            status_line_show_share(
                string_printf("%s: %.0f%% drawn", activity.name, floor(100 * activity.share)),
                activity.share, activity.seconds);
        }
        free(activity.name);
    }
    return NULL;
}

Ticker *ticker_start(Pipeline *pipeline) {
    Ticker *ticker = memory_zeroed(1, sizeof *ticker);
    ticker->pipeline = pipeline;
    sem_init(&ticker->stop, 0, 0);
    ticker->thread = thread_start(tick, ticker);
    return ticker;
}

void ticker_stop(Ticker *ticker) {
    if (ticker) {
        sem_post(&ticker->stop);
        pthread_join(ticker->thread, NULL);
        sem_destroy(&ticker->stop);
        free(ticker);
        status_line_replace(&(Buffer){0});
    }
}
