#include "cli/progress.h"

#include <string.h>

#include "base/interner.h"
#include "base/threads.h"
#include "cli/status_line.h"

typedef struct {
    App *app;
    const SceneWork *work;
    double started;
    size_t failures;
    uint64_t latest_warnings; // a hash
} Progress;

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
    app_note_model_sizes(progress->app, &work->scenes->items[index]);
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
        status_line_show_share(string_printf("%zu/%zu scenes", index + 1, total),
                               (double)(index + 1) / (double)total,
                               clock_seconds() - progress->started);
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
