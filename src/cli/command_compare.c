// `blendrender compare`.
#include "cli/app.h"
#include "parse/parse.h"
#include "ranking/ranking.h"

static void write_results(App *app, Ranking *ranking) {
    Buffer table = {0};
    Buffer json = {0};
    if (!app->options.quiet) {
        ranking_to_table(ranking, &table);
    }
    ranking_to_json(ranking, &json);
    app_write_results(app, &table, &json);
    if (ranking->report.path && app->status == STATUS_OK) {
        Buffer page = {0};
        ranking_to_html(ranking, &page);
        app_close_report(app, &ranking->report, &page, RUN_SUCCEEDED, true);
    }
}

void command_compare(App *app) {
    Options *options = &app->options;
    Diagnostics diagnostics = {0};
    Scene scene = {0};
    Ranking ranking = {.pipeline = app_pipeline(app),
                       .scene = &scene,
                       .rules = &options->rules,
                       .report = {.path = options->report, .inputs = app->inputs},
                       .stats = &app->stats};
    // The scene's own mode has no part in this, and might refuse it.
    bool ok = scene_parse_override(&options->overrides, "sort", "exact", &diagnostics) &&
              app_load_scene(app, &scene, &diagnostics) &&
              report_folder_open(&ranking.report, &diagnostics) &&
              ranking_run(&ranking, &diagnostics);
    app_report(app, &diagnostics);
    if (ok) {
        write_results(app, &ranking);
    }
    app_close_report(app, &ranking.report, NULL, RUN_WAS_VOID, false); // if it is still open
    ranking_finish(&ranking);
    scene_finish(&scene);
    diagnostics_finish(&diagnostics);
}
