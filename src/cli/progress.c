#include "cli/progress.h"

#include <semaphore.h>
#include <string.h>

#include "base/interner.h"
#include "base/threads.h"
#include "cli/status_line.h"

enum { BAR_WIDTH = 30 };

typedef struct {
    App *app;
    const SceneWork *work;
    double started;
    size_t failures;
    uint64_t latest_warnings; // a hash
} Progress;

// Frees `what`.
static void show_share(char *what, double share, double seconds) {
    char bar[BAR_WIDTH + 4] = "[";
    for (int i = 0; i < BAR_WIDTH; i++) {
        bar[i + 1] = i + 1 <= share * BAR_WIDTH ? '#' : '-';
    }
    bar[BAR_WIDTH + 1] = ']';
    bar[BAR_WIDTH + 2] = ' ';
    long left = share > 0 ? lround(seconds / share * (1 - share)) : 0;
    char *text = share > 0 ? string_printf("%s, %ld:%02ld left", what, left / 60, left % 60)
                           : string_copy(what);
    status_line_show(bar, text);
    free(text);
    free(what);
}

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
            show_share(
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

static void work_on_scene(void *context, size_t index, Outcome *outcome) {
    const SceneWork *work = ((const Progress *)context)->work;
    work->work(work->context, index, outcome);
}

// The images of a family mostly have the same warnings, which are printed once.
static bool repeats_warnings(Progress *progress, const ListedScene *scene,
                             const Diagnostics *diagnostics) {
    uint64_t hash = hash_bytes(HASH_START, scene->path, strlen(scene->path));
    for (size_t i = 0; i < diagnostics->list.count; i++) {
        const Diagnostic *one = &diagnostics->list.items[i];
        hash = hash_bytes(hash + one->line, one->message, strlen(one->message));
    }
    bool repeats = hash == progress->latest_warnings && diagnostics->errors == 0;
    progress->latest_warnings = hash;
    return repeats;
}

static void report_scene(void *context, size_t index, const Outcome *outcome) {
    Progress *progress = context;
    const SceneWork *work = progress->work;
    const Options *options = &progress->app->options;
    bool repeats = repeats_warnings(progress, &work->scenes->items[index], &outcome->diagnostics);
    app_report_outcome(progress->app, repeats ? &(Outcome){.stats = outcome->stats} : outcome);
    progress->failures += outcome->diagnostics.errors > 0;
    if (options->verbose) {
        const ListedScene *scene = &work->scenes->items[index];
        bool is_member = scene->member.count > 0;
        app_note(progress->app, "%s%s%s: %s", scene->path, is_member ? ", " : "",
                 is_member ? scene->name : "", outcome->diagnostics.errors > 0 ? "failed" : "ok");
    }
    if (work->after) {
        work->after(work->context, index, outcome);
    }
    size_t total = work->scenes->count;
    if (index + 1 < total && !options->quiet) {
        show_share(string_printf("%zu/%zu scenes", index + 1, total),
                   (double)(index + 1) / (double)total, clock_seconds() - progress->started);
    }
}

size_t run_scenes(App *app, const SceneWork *work) {
    Progress progress = {.app = app, .work = work, .started = clock_seconds()};
    batch_run(&(BatchPlan){.count = work->scenes->count,
                           .threads = (size_t)app->options.threads,
                           .context = &progress,
                           .work = work_on_scene,
                           .report = report_scene});
    status_line_replace(&(Buffer){0});
    return progress.failures;
}
