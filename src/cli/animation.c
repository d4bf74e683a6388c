#include "cli/animation.h"

#include "base/output.h"
#include "cli/progress.h"
#include "image/animation.h"
#include "scene/expect.h"

enum { DEFAULT_FRAME_RATE = 10 };

typedef struct {
    App *app;
    SceneList *scenes;
    Frame *frames;
    StringArray *files; // for each frame
} Job;

static void render_frame(void *context, size_t index, Outcome *outcome) {
    const Job *job = context;
    Pipeline *pipeline = job->app->pipeline;
    Scene scene;
    Image image = {0};
    if (pipeline_load(pipeline, &job->scenes->items[index], &job->app->options.overrides, &scene,
                      &outcome->stats, &outcome->diagnostics) &&
        pipeline_render(pipeline, &scene, &image, &outcome->stats, &outcome->diagnostics)) {
        double start = clock_seconds();
        frame_encode(&image, &job->frames[index]);
        stats_charge(&outcome->stats, STAGE_ENCODE, start);
        scene_check_expectations(&scene, &image, &outcome->diagnostics);
        job->files[index] = scene.files;
        scene.files = (StringArray){0};
    }
    image_finish(&image);
    scene_finish(&scene);
}

static bool frames_agree(const Job *job, Diagnostics *diagnostics) {
    const Frame *first = job->frames;
    for (size_t i = 0; i < job->scenes->count; i++) {
        const Frame *frame = &job->frames[i];
        if (frame->width == 0) {
            return false;
        }
        if (frame->width != first->width || frame->height != first->height) {
            return diagnostics_error(
                diagnostics, STATUS_BAD_INPUT, job->scenes->items[i].path,
                "an animation has one size, but '%s' is %dx%d and the first image is %dx%d",
                job->scenes->items[i].name, frame->width, frame->height, first->width,
                first->height);
        }
    }
    return true;
}

static void write_depfile(const Job *job, Diagnostics *diagnostics) {
    const Options *options = &job->app->options;
    StringArray all = {0};
    Buffer rule = {0};
    for (size_t i = 0; i < job->scenes->count; i++) {
        for (size_t j = 0; j < job->files[i].count; j++) {
            array_push(&all, job->files[i].items[j]);
        }
    }
    bool ok = depfile_add_rule(&rule, options->depfile_reader, options->output,
                               job->scenes->items[0].path, &all, diagnostics);
    app_write(job->app, ok ? options->depfile : NULL, &rule);
    array_finish(&all);
}

void write_animation(App *app, SceneList *scenes) {
    const Options *options = &app->options;
    Job job = {app, scenes, memory_zeroed(scenes->count, sizeof(Frame)),
               memory_zeroed(scenes->count, sizeof(StringArray))};
    Diagnostics diagnostics = {0};
    Buffer file = {0};
    run_scenes(app, &(SceneWork){.scenes = scenes, .context = &job, .work = render_frame});
    if (frames_agree(&job, &diagnostics)) {
        animation_encode(job.frames, scenes->count,
                         options->frame_rate > 0 ? options->frame_rate : DEFAULT_FRAME_RATE, &file);
        if (output_write(options->output, &file, &diagnostics) && options->depfile) {
            write_depfile(&job, &diagnostics);
        }
    }
    app_report(app, &diagnostics);
    for (size_t i = 0; i < scenes->count; i++) {
        buffer_finish(&job.frames[i].pixels);
        string_array_finish(&job.files[i]);
    }
    buffer_finish(&file);
    diagnostics_finish(&diagnostics);
    free(job.files);
    free(job.frames);
}
