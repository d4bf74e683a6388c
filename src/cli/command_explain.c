// `blendrender explain`.
#include <unistd.h>

#include "cli/app.h"
#include "cli/history_output.h"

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

void command_explain(App *app) {
    const Options *options = &app->options;
    char *const *inputs = options->inputs.items;
    Diagnostics diagnostics = {0};
    Scene scene = {0};
    History history = {0};
    SceneList scenes = {0};
    bool ok = read_coordinate(inputs[1], &history.x, &diagnostics) &&
              read_coordinate(inputs[2], &history.y, &diagnostics);
    if (ok) {
        app_pipeline(app);
        scene_list_add_file(&scenes, inputs[0]);
        scene_list_survey(&scenes, app->inputs);
        ok = app_spares_inputs(app, &diagnostics) &&
             pipeline_load(app->pipeline, scenes.items, &options->overrides, &scene, &app->stats,
                           &diagnostics) &&
             check_inside(&scene, &history, &diagnostics) &&
             pipeline_explain(app->pipeline, &scene, &history, &app->stats, &diagnostics);
    }
    scene_list_finish(&scenes);
    app_report(app, &diagnostics);
    if (ok) {
        Buffer table = {0};
        Json json = {0};
        history_to_table(&scene, &history, terminal_takes_color(STDOUT_FILENO), &table);
        history_to_json(&scene, &history, &json);
        app_write_results(app, &table, &json.text);
    }
    history_finish(&history);
    scene_finish(&scene);
    diagnostics_finish(&diagnostics);
}
