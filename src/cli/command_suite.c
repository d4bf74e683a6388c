// The commands that end in a suite's reports: `test`, `diff` on two folders, and `merge`.
#include "base/input.h"
#include "base/path.h"
#include "cli/progress.h"
#include "golden/prune.h"
#include "golden/results/merge.h"
#include "golden/results/report_reader.h"
#include "golden/results/reports.h"

enum { MOST_ORPHANS_PRINTED = 20 };

typedef struct {
    App *app;
    Suite suite;
    Merge merge;
} Job;

static void run_case(void *context, size_t index, Outcome *outcome) {
    suite_run_case(&((Job *)context)->suite, index, outcome);
}

static void run_pair(void *context, size_t index, Outcome *outcome) {
    suite_run_pair(&((Job *)context)->suite, index, outcome);
}

static void copy_images(void *context, size_t index, Outcome *outcome) {
    const Job *job = context;
    const TestCase *test = &job->suite.cases[index];
    merge_copy_images(&job->merge, index, outcome);
    if (case_failed(test)) {
        diagnostics_error(&outcome->diagnostics, STATUS_MISMATCH,
                          job->suite.scenes.items[index].path, "%s",
                          test->summary ? test->summary : case_result_name(test->result));
    }
}

static void note_update(void *context, size_t index, const Outcome *outcome) {
    const Job *job = context;
    if (job->suite.cases[index].result == CASE_UPDATED) {
        app_note(job->app, "updated %s", job->suite.cases[index].reference_path);
    }
}

static void delete_stale(App *app, const Suite *suite, StringArray *stale) {
    Diagnostics diagnostics = {0};
    if (stale->count > 0 && app->status != STATUS_OK) {
        diagnostics_warning(&diagnostics, NULL, "the run failed, so --prune deletes nothing");
    }
    for (size_t i = 0; app->status == STATUS_OK && i < stale->count; i++) {
        if (prune_delete(suite, stale->items[i], &diagnostics)) {
            app_note(app, "deleted %s", stale->items[i]);
        }
    }
    app_report(app, &diagnostics);
    diagnostics_finish(&diagnostics);
    string_array_finish(stale);
}

// A folder of references that is not there is a slip, unless the earlier run had none either.
static bool has_lost_its_references(const Suite *suite) {
    if (!suite->pipeline || suite->update || file_exists(suite->golden_folder)) {
        return false;
    }
    Suite earlier = {0};
    Buffer why = {0};
    bool had_some = !report_read(suite->report.path, &earlier, &why);
    for (size_t i = 0; i < earlier.scenes.count; i++) {
        had_some |= earlier.cases[i].compared;
    }
    buffer_finish(&why);
    suite_finish(&earlier);
    return had_some;
}

static void list_orphans(const App *app, const Suite *suite) {
    size_t shown = app->options.verbose ? suite->orphans.count
                                        : MIN(suite->orphans.count, MOST_ORPHANS_PRINTED);
    for (size_t i = 0; i < shown; i++) {
        char *path =
            path_join(suite->golden_folder ? suite->golden_folder : "", suite->orphans.items[i]);
        app_note(app, "%s: note: this reference has no scene", path);
        free(path);
    }
    if (shown < suite->orphans.count) {
        app_note(app, "and %zu more; -v lists them all", suite->orphans.count - shown);
    }
}

static void write_reports(App *app, Suite *suite) {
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
        suite->status = app->status;
        report_html(suite, &text);
        app_close_report(app, &suite->report, &text,
                         has_lost_its_references(suite) ? RUN_WAS_VOID : app_verdict(app),
                         suite_count_failures(suite) > 0);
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

static Job new_job(App *app, const char *golden_folder) {
    const Options *options = &app->options;
    return (Job){.app = app,
                 .suite = {.rules = &options->rules,
                           .filter = &options->filter,
                           .golden_folder = golden_folder,
                           .inputs = app->inputs,
                           .report = {.path = options->report, .inputs = app->inputs},
                           .attachments = options->junit != NULL,
                           .shard = options->shard}};
}

// Finishes the job and the diagnostics.
static void run_job(Job *job, bool listed, void (*work)(void *, size_t, Outcome *),
                    Diagnostics *diagnostics) {
    App *app = job->app;
    bool ready = listed && app_spares_inputs(app, diagnostics) &&
                 report_folder_open(&job->suite.report, diagnostics);
    app_report(app, diagnostics);
    if (ready) {
        app->status = MAX(app->status, job->suite.status);
        run_scenes(app, &(SceneWork){.scenes = &job->suite.scenes,
                                     .context = job,
                                     .work = work,
                                     .after = note_update});
        StringArray stale = {0};
        Diagnostics of_pruning = {0};
        if (app->options.prune) {
            prune_find_stale(&job->suite, &app->options.inputs, &stale, &of_pruning);
        }
        app_report(app, &of_pruning);
        diagnostics_finish(&of_pruning);
        list_orphans(app, &job->suite);
        write_reports(app, &job->suite);
        delete_stale(app, &job->suite, &stale); // last, when nothing else can fail
        if (!app->options.quiet) {
            print_totals(app, &job->suite);
        }
    }
    diagnostics_finish(diagnostics);
    merge_finish(&job->merge);
    suite_finish(&job->suite);
}

void command_test(App *app) {
    Job job = new_job(app, app->options.golden);
    Diagnostics diagnostics = {0};
    job.suite.pipeline = app_pipeline(app);
    job.suite.overrides = &app->options.overrides;
    job.suite.update = app->options.update;
    bool listed =
        suite_init(&job.suite, &app->options.inputs, &diagnostics) &&
        (!app->options.prune || prune_check(&job.suite, &app->options.inputs, &diagnostics));
    run_job(&job, listed, run_case, &diagnostics);
}

void command_diff_folders(App *app) {
    Job job = new_job(app, app->options.inputs.items[0]);
    Diagnostics diagnostics = {0};
    run_job(&job, suite_init_pairs(&job.suite, app->options.inputs.items[1], &diagnostics),
            run_pair, &diagnostics);
}

void command_merge(App *app) {
    Job job = new_job(app, NULL);
    Diagnostics diagnostics = {0};
    job.merge.suite = &job.suite;
    run_job(&job, merge_init(&job.merge, &app->options.inputs, &diagnostics), copy_images,
            &diagnostics);
}
