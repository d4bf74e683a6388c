// `blendrender test`.
#include "base/path.h"
#include "cli/progress.h"
#include "golden/reports.h"

enum { MOST_ORPHANS_PRINTED = 20 };

typedef struct {
    App *app;
    Suite suite;
} Job;

static void run_case(void *context, size_t index, Outcome *outcome) {
    suite_run_case(&((Job *)context)->suite, index, outcome);
}

static void note_update(void *context, size_t index, const Outcome *outcome) {
    const Job *job = context;
    if (job->suite.cases[index].result == CASE_UPDATED) {
        char *path = scene_png_path(job->suite.golden_folder, job->suite.scenes.items[index].name);
        app_note(job->app, "updated %s", path);
        free(path);
    }
}

static void list_orphans(const App *app, const Suite *suite) {
    size_t shown = app->options.verbose ? suite->orphans.count
                                        : MIN(suite->orphans.count, MOST_ORPHANS_PRINTED);
    for (size_t i = 0; i < shown; i++) {
        char *path = path_join(suite->golden_folder, suite->orphans.items[i]);
        app_note(app, "%s: note: this reference has no scene", path);
        free(path);
    }
    if (shown < suite->orphans.count) {
        app_note(app, "and %zu more; -v lists them all", suite->orphans.count - shown);
    }
}

static void write_reports(App *app, const Suite *suite) {
    const Options *options = &app->options;
    Buffer text = {0};
    if (options->junit) {
        report_junit(suite, &text);
        app_write(app, options->junit, &text);
    }
    if (options->json) {
        report_json(suite, false, &text);
        app_write(app, options->json, &text);
    }
    if (options->report) {
        report_html(suite, &text);
        app_write_page(app, &suite->report, &text, suite_count_failures(suite) > 0);
    }
}

static void print_totals(App *app, const Suite *suite) {
    Buffer text = {0};
    buffer_printf(&text, "%zu passed, %zu failed", suite_count(suite, CASE_PASSED),
                  suite_count_failures(suite));
    if (suite->update) {
        buffer_printf(&text, ", %zu updated", suite_count(suite, CASE_UPDATED));
    }
    buffer_append_text(&text, "\n");
    app_print(app, &text);
}

void command_test(App *app) {
    const Options *options = &app->options;
    Job job = {app,
               {.pipeline = app_pipeline(app),
                .overrides = &options->overrides,
                .rules = &options->rules,
                .golden_folder = options->golden,
                .inputs = app->inputs,
                .report = {options->report, app->inputs},
                .attachments = options->junit != NULL,
                .update = options->update}};
    Diagnostics diagnostics = {0};
    bool ready = suite_init(&job.suite, &options->inputs, options->shard, &diagnostics) &&
                 app_spares_inputs(app, &diagnostics) &&
                 report_folder_clear(&job.suite.report, &diagnostics);
    app_report(app, &diagnostics);
    if (ready) {
        run_scenes(app, &(SceneWork){.scenes = &job.suite.scenes,
                                     .context = &job,
                                     .work = run_case,
                                     .after = note_update});
        list_orphans(app, &job.suite);
        write_reports(app, &job.suite);
        if (!options->quiet) {
            print_totals(app, &job.suite);
        }
    }
    diagnostics_finish(&diagnostics);
    suite_finish(&job.suite);
}
