#include "cli/progress.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };
static const double SECONDS_BETWEEN_BARS = 0.1;
static const double SECONDS_BETWEEN_LOG_LINES = 10;

typedef struct {
    App *app;
    const SceneWork *work;
    bool on_terminal;
    double started, last_shown;
    int bar_length; // of what is on screen
    size_t failures;
} Progress;

// With spaces, so that the bar needs no escape sequence.
static void erase_bar(Progress *progress) {
    if (progress->bar_length > 0) {
        (void)fprintf(stderr, "\r%*s\r", progress->bar_length, "");
        progress->bar_length = 0;
    }
}

static int terminal_columns(void) {
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

static void draw_bar(Progress *progress, size_t done, const char *counts) {
    char bar[BAR_WIDTH + 1] = "";
    for (size_t i = 0; i < BAR_WIDTH; i++) {
        bar[i] = i < done * BAR_WIDTH / progress->work->scenes->count ? '#' : '-';
    }
    char *line = string_printf("[%s] %s", bar, counts);
    // A line that wrapped could not be drawn over.
    progress->bar_length =
        fprintf(stderr, "\r%-*.*s", progress->bar_length, terminal_columns() - 1, line) - 1;
    free(line);
}

static void show(Progress *progress, size_t done) {
    size_t total = progress->work->scenes->count;
    double now = clock_seconds();
    double interval = progress->on_terminal ? SECONDS_BETWEEN_BARS : SECONDS_BETWEEN_LOG_LINES;
    bool bar_is_missing = progress->on_terminal && progress->bar_length == 0;
    if (done == total || progress->app->options.quiet ||
        (now - progress->last_shown < interval && !bar_is_missing)) {
        return;
    }
    progress->last_shown = now;
    long left = lround((now - progress->started) / (double)done * (double)(total - done));
    char *counts =
        string_printf("%zu/%zu scenes, %ld:%02ld left", done, total, left / 60, left % 60);
    if (progress->on_terminal) {
        draw_bar(progress, done, counts);
    } else {
        app_note(progress->app, "%s", counts);
    }
    free(counts);
}

static void work_on_scene(void *context, size_t index, Outcome *outcome) {
    const SceneWork *work = ((const Progress *)context)->work;
    work->work(work->context, index, outcome);
}

static void report_scene(void *context, size_t index, const Outcome *outcome) {
    Progress *progress = context;
    const SceneWork *work = progress->work;
    const Options *options = &progress->app->options;
    if (outcome->diagnostics.list.count > 0 || options->verbose || options->update) {
        erase_bar(progress);
    }
    app_report_outcome(progress->app, outcome);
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
    show(progress, index + 1);
}

size_t run_scenes(App *app, const SceneWork *work) {
    double now = clock_seconds();
    Progress progress = {.app = app,
                         .work = work,
                         .on_terminal = isatty(STDERR_FILENO),
                         .started = now,
                         .last_shown = now};
    batch_run(&(BatchPlan){.count = work->scenes->count,
                           .threads = (size_t)app->options.threads,
                           .context = &progress,
                           .work = work_on_scene,
                           .report = report_scene});
    erase_bar(&progress);
    return progress.failures;
}
