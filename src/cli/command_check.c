// `blendrender check`: everything that a render checks before it draws.

#include "cli/progress.h"
#include "scene/lint.h"

typedef struct {
    const Overrides *overrides;
    SceneList scenes;
    Caches caches;
    Pipeline *pipeline; // NULL when no scene has a shader
} Job;

static void check_scene(void *context, size_t index, Outcome *outcome) {
    const Job *job = context;
    SceneRequest request = {.overrides = job->overrides, .caches = job->caches, .decode_all = true};
    Scene scene;
    bool loaded = scene_open(&scene, &job->scenes.items[index], request, &outcome->stats,
                             &outcome->diagnostics);
    for (size_t i = 0; loaded && i <= scene.canvases.count; i++) {
        Scene *one = scene_or_canvas(&scene, i);
        if (one->unused) {
            continue;
        }
        scene_warn_of_excess_color(one, 0, &outcome->diagnostics);
        double start = clock_seconds();
        DrawOrder order;
        draw_order_init(&order, one, &ONE_SAMPLE, &outcome->diagnostics);
        draw_order_finish(&order);
        stats_charge(&outcome->stats, STAGE_ORDER, start);
        if (job->pipeline && one->shader_uses.count > 0) {
            pipeline_check_shaders(job->pipeline, one, &outcome->stats, &outcome->diagnostics);
        }
    }
    scene_finish(&scene);
}

void command_check(App *app) {
    Job job = {.overrides = &app->options.overrides, .caches = caches_create()};
    Diagnostics diagnostics = {0};
    bool listed =
        scene_list_collect(&job.scenes, &app->options.inputs, &app->options.filter, &diagnostics);
    app_report(app, &diagnostics);
    if (listed) {
        job.pipeline =
            scene_list_survey(&job.scenes, job.overrides, app->inputs) ? app_pipeline(app) : NULL;
        job.caches.driver = job.pipeline ? pipeline_glsl_driver(job.pipeline) : (GlslDriver){0};
        scene_list_keep_shard(&job.scenes, app->options.shard);
        size_t failures = run_scenes(
            app, &(SceneWork){.scenes = &job.scenes, .context = &job, .work = check_scene});
        if (app_has_audience(app)) {
            app_note(app, "checked %zu scene%s, %zu with errors", job.scenes.count,
                     plural(job.scenes.count), failures);
        }
    }
    diagnostics_finish(&diagnostics);
    scene_list_finish(&job.scenes);
    caches_destroy(&job.caches);
}
