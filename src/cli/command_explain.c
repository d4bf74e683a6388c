// `blendrender explain`.
#include <unistd.h>

#include "cli/app.h"
#include "cli/history_output.h"
#include "scene/canvas.h"

static bool read_coordinate(const char *text, int *value, Diagnostics *diagnostics) {
    const char *rest = text;
    return (scan_count(&rest, value) && *rest == '\0') ||
           diagnostics_error(diagnostics, STATUS_BAD_INPUT, NULL,
                             "a pixel's X and Y are whole numbers from 0, not '%s'", text);
}

static bool check_inside(const Scene *scene, const History *history, Diagnostics *diagnostics) {
    const Settings *settings = &scene->settings;
    return (history->x < settings->width && history->y < settings->height) ||
           diagnostics_error(diagnostics, STATUS_BAD_INPUT, scene->source.name,
                             "pixel %d %d is outside the %dx%d image", history->x, history->y,
                             settings->width, settings->height);
}

static void explain(App *app, Scene *scene, History *history, Diagnostics *diagnostics) {
    const char *canvas = app->options.overrides.canvas;
    const Scene *subject =
        canvas ? scene_or_canvas(scene, scene_find_canvas(scene, canvas)) : scene;
    bool ok = check_inside(subject, history, diagnostics) &&
              pipeline_explain(app->pipeline, scene, subject, history, &app->stats, diagnostics);
    app_report(app, diagnostics);
    if (ok) {
        Buffer table = {0};
        Json json = {0};
        history_to_table(subject, history, terminal_takes_color(STDOUT_FILENO), &table);
        history_to_json(subject, history, &json);
        app_write_results(app, &table, &json.text);
    }
}

void command_explain(App *app) {
    char *const *inputs = app->options.inputs.items;
    Diagnostics diagnostics = {0};
    Scene scene = {0};
    History history = {0};
    if (read_coordinate(inputs[1], &history.x, &diagnostics) &&
        read_coordinate(inputs[2], &history.y, &diagnostics) &&
        app_load_scene(app, &scene, &diagnostics)) {
        explain(app, &scene, &history, &diagnostics);
    } else {
        app_report(app, &diagnostics);
    }
    history_finish(&history);
    scene_finish(&scene);
    diagnostics_finish(&diagnostics);
}
