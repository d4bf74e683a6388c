// What every command works with. Nothing here is thread-safe.
#pragma once

#include "batch/pipeline.h"
#include "batch/runner.h"
#include "cli/options.h"
#include "report/report_folder.h"

typedef struct {
    Options options;
    Pipeline *pipeline; // NULL until app_pipeline()
    struct Ticker *ticker;
    InputSet *inputs;
    Stats stats;
    Interner model_sizes; // for --stats
    Status status;        // the highest so far
} App;

// Starts the pipeline on first use.
Pipeline *app_pipeline(App *app);

// False, with an error, when a file that the options name for writing is one of the inputs, or is
// where --root forbids.
bool app_spares_inputs(const App *app, Diagnostics *diagnostics);

// Loads the scene of a command that takes one, after checking that no output would replace its
// files. Finish the scene, which starts zeroed, either way.
bool app_load_scene(App *app, Scene *scene, Diagnostics *diagnostics);

void app_note_model_sizes(App *app, const ListedScene *scene);

// Prints to standard error, and raises the exit status.
void app_report(App *app, const Diagnostics *diagnostics);
// The same, and adds up the times.
void app_report_outcome(App *app, const Outcome *outcome);
// Whether to say what went well: with -v, or to a terminal.
bool app_has_audience(const App *app);
// One line on standard error, safe for a terminal. -q silences it.
PRINTF_LIKE(2) void app_note(const App *app, const char *format, ...);
// Writes a result and finishes `contents`; a failure is reported. A NULL path writes nothing.
void app_write(App *app, const char *path, Buffer *contents);
// How the run has gone so far. It is void when a name on the command line is no file's, the driver
// drew nothing, or an output could not be written.
RunVerdict app_verdict(const App *app);
// As report_folder_close(), and finishes the page. With `announce`, says where that is.
void app_close_report(App *app, ReportFolder *folder, Buffer *page, RunVerdict verdict,
                      bool announce);
// Prints a result for people and finishes `text`. It goes to standard output, or to standard error
// when another output is using that.
void app_print(App *app, Buffer *text);
// Writes `json` where --json says and prints `text`, unless the JSON took its place. Finishes both.
void app_write_results(App *app, Buffer *text, Buffer *json);
void app_print_stats(App *app, double seconds);

// Whether escape sequences may go to the descriptor.
bool terminal_takes_color(int descriptor);

void command_render(App *app);
void command_test(App *app);
void command_diff(App *app);
void command_diff_folders(App *app);
void command_merge(App *app);
void command_explain(App *app);
void command_compare(App *app);
void command_check(App *app);
void command_info(App *app);
