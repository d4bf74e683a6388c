#include "cli/app.h"

#include <string.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/input.h"
#include "base/output.h"
#include "base/path.h"
#include "cli/status_line.h"
#include "cli/ticker.h"

Pipeline *app_pipeline(App *app) {
    if (!app->pipeline) {
        app->pipeline = pipeline_create(&app->options.context, app->options.timeout);
        app->ticker = app->options.quiet ? NULL : ticker_start(app->pipeline);
    }
    return app->pipeline;
}

bool app_spares_inputs(const App *app, Diagnostics *diagnostics) {
    const char *outputs[] = OUTPUT_FILES(&app->options);
    bool ok = true;
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        ok &= input_set_spares(app->inputs, outputs[i], NULL, diagnostics) &&
              (!outputs[i] || output_confine(NULL, outputs[i], diagnostics));
    }
    return ok;
}

void app_note_model_sizes(App *app, const ListedScene *scene) {
    for (size_t i = 0; app->options.stats && i < scene->model_sizes.count; i++) {
        const char *line = scene->model_sizes.items[i];
        interner_add(&app->model_sizes, line, strlen(line));
    }
}

bool app_load_scene(App *app, Scene *scene, Diagnostics *diagnostics) {
    Pipeline *pipeline = app_pipeline(app);
    SceneList scenes = {0};
    scene_list_add_file(&scenes, app->options.inputs.items[0]);
    scene_list_survey(&scenes, &app->options.overrides, app->inputs);
    scenes.items[0].owns_models = false; // since these commands draw it many times
    bool ok = app_spares_inputs(app, diagnostics) &&
              pipeline_load(pipeline, scenes.items, &app->options.overrides, scene, &app->stats,
                            diagnostics);
    app_note_model_sizes(app, scenes.items);
    scene_list_finish(&scenes);
    return ok;
}

bool terminal_takes_color(int descriptor) {
    const char *no_color = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(descriptor) && !(no_color && *no_color) &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}

static void print_to_standard_error(Buffer *text) {
    status_line_replace(text);
    buffer_finish(text);
}

void app_report(App *app, const Diagnostics *diagnostics) {
    app->status = MAX(app->status, diagnostics->status);
    if (diagnostics->list.count > 0) {
        Buffer text = {0};
        DiagnosticStyle style = {.color = terminal_takes_color(STDERR_FILENO),
                                 .errors_only = app->options.quiet};
        diagnostics_format(&text, diagnostics, style);
        print_to_standard_error(&text);
    }
}

void app_report_outcome(App *app, const Outcome *outcome) {
    app_report(app, &outcome->diagnostics);
    stats_add(&app->stats, &outcome->stats);
}

bool app_has_audience(const App *app) {
    return app->options.verbose || isatty(STDERR_FILENO);
}

void app_note(const App *app, const char *format, ...) {
    if (app->options.quiet) {
        return;
    }
    Buffer raw = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&raw, format, arguments);
    va_end(arguments);
    Buffer line = {0};
    escape_terminal(&line, buffer_text(&raw), raw.size);
    buffer_append_text(&line, "\n");
    print_to_standard_error(&line);
    buffer_finish(&raw);
}

void app_write(App *app, const char *path, Buffer *contents) {
    Diagnostics diagnostics = {0};
    status_line_replace(&(Buffer){0});
    if (path) {
        output_write_with_folders(path, contents, &diagnostics);
    }
    app_report(app, &diagnostics);
    diagnostics_finish(&diagnostics);
    buffer_finish(contents);
}

RunVerdict app_verdict(const App *app) {
    bool is_void = app->status == STATUS_WRITE_FAILED ||
                   (app->status == STATUS_NO_DRIVER && app->stats.images == 0);
    for (size_t i = 0; i < app->options.inputs.count; i++) {
        const char *input = app->options.inputs.items[i];
        is_void |= !path_is_standard_stream(input) && !file_exists(input);
    }
    return is_void ? RUN_WAS_VOID : app->status > STATUS_MISMATCH ? RUN_HAD_ERRORS : RUN_SUCCEEDED;
}

void app_close_report(App *app, ReportFolder *folder, Buffer *page, RunVerdict verdict,
                      bool announce) {
    Diagnostics diagnostics = {0};
    if (report_folder_close(folder, page, verdict, &diagnostics) && announce) {
        char *path = path_join(folder->path, REPORT_PAGE);
        app_note(app, "the report is %s", path);
        free(path);
    }
    app_report(app, &diagnostics);
    diagnostics_finish(&diagnostics);
    if (page) {
        buffer_finish(page);
    }
}

void app_print(App *app, Buffer *text) {
    const Options *options = &app->options;
    const char *outputs[] = OUTPUT_FILES(options);
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        if (outputs[i] &&
            (path_is_standard_stream(outputs[i]) || strcmp(outputs[i], "/dev/stdout") == 0)) {
            print_to_standard_error(text);
            return;
        }
    }
    app_write(app, "-", text);
}

void app_write_results(App *app, Buffer *text, Buffer *json) {
    const char *path = app->options.json;
    app_write(app, path, json);
    if (path && path_is_standard_stream(path)) {
        buffer_finish(text);
    } else {
        app_print(app, text);
    }
}

#define STAGE_NAME(id, name) name,

void app_print_stats(App *app, double seconds) {
    static const char *const names[] = {STAGES(STAGE_NAME)};
    Buffer text = {0};
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        if (app->stats.seconds[stage] > 0) {
            buffer_printf(&text, "%-14s %9.1f ms\n", names[stage],
                          app->stats.seconds[stage] * 1000);
        }
    }
    buffer_printf(&text, "%-14s %9.1f ms (stages overlap)\n", "total", seconds * 1000);
    if (app->pipeline) {
        buffer_printf(&text, "%-14s %9zu\n%-14s %9zu\n%-14s %9zu\n%-14s %9zu\n", "quads",
                      app->stats.quads, "triangles", app->stats.triangles, "draw calls",
                      app->stats.draw_calls, "tangled tiles", app->stats.tangled_tiles);
    }
    if (app->stats.frames > 0) {
        buffer_printf(&text, "%-14s %9zu\n", "frames stepped", app->stats.frames);
    }
    if (app->stats.ray_structures > 0) {
        buffer_printf(&text, "%-14s %9zu\n", "ray structures", app->stats.ray_structures);
    }
    if (app->stats.splats > 0) {
        buffer_printf(&text, "%-14s %9zu\n", "splats", app->stats.splats);
    }
    for (size_t i = 0; i < app->model_sizes.key_ends.count; i++) {
        size_t length;
        const char *line = interner_key(&app->model_sizes, i, &length);
        buffer_printf(&text, "%-14s ", "model size");
        escape_terminal(&text, line, length);
        buffer_append_text(&text, "\n");
    }
    interner_finish(&app->model_sizes);
    print_to_standard_error(&text);
}
