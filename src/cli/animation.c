#include "cli/animation.h"

#include "base/output.h"
#include "cli/progress.h"
#include "image/animation.h"
#include "order/workload.h"
#include "scene/expect.h"

enum { DEFAULT_FRAME_RATE = 10 };

typedef struct {
    App *app;
    SceneList *scenes;
    Frame *frames;
    StringArray *files; // for each frame
    Output *output;
    bool has_gap;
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

static void write_frame(void *context, size_t index, const Outcome *outcome) {
    Job *job = context;
    int rate = job->app->options.frame_rate;
    Buffer piece = {0};
    job->has_gap |= job->frames[index].width == 0;
    if (!job->has_gap) {
        animation_append(&job->frames[index], index, job->scenes->count,
                         rate > 0 ? rate : DEFAULT_FRAME_RATE, &piece);
        output_add(job->output, &piece);
    }
    buffer_finish(&piece);
    buffer_finish(&job->frames[index].pixels);
}

// A frame with an error is left to say so when it is drawn.
static bool frames_fit(const App *app, const SceneList *scenes, Diagnostics *diagnostics) {
    Settings first = {0};
    for (size_t i = 0; i < scenes->count; i++) {
        const ListedScene *listed = &scenes->items[i];
        Settings frame = scene_peek_at_settings(listed, &app->options.overrides);
        first = first.width > 0 ? first : frame;
        double pixels = (double)frame.width * frame.height * (double)scenes->count;
        if (frame.width > 0 && (frame.width != first.width || frame.height != first.height)) {
            return diagnostics_error(
                diagnostics, STATUS_BAD_INPUT, listed->path,
                "an animation has one size, but '%s' is %dx%d and the first image is %dx%d",
                listed->name, frame.width, frame.height, first.width, first.height);
        }
        if (pixels > MAX_FRAGMENTS) {
            return diagnostics_error(diagnostics, STATUS_BAD_INPUT, listed->path,
                                     "the animation is too large: %zu frames of %dx%d are over the "
                                     "limit of %.0f million pixels",
                                     scenes->count, frame.width, frame.height, MAX_FRAGMENTS / 1e6);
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
    Job job = {.app = app,
               .scenes = scenes,
               .frames = memory_zeroed(scenes->count, sizeof(Frame)),
               .files = memory_zeroed(scenes->count, sizeof(StringArray))};
    Diagnostics diagnostics = {0};
    if (frames_fit(app, scenes, &diagnostics)) {
        job.output = output_begin(options->output);
        run_scenes(app, &(SceneWork){scenes, &job, render_frame, write_frame});
        if (output_end(job.output, !job.has_gap, &diagnostics) && options->depfile) {
            write_depfile(&job, &diagnostics);
        }
    }
    app_report(app, &diagnostics);
    for (size_t i = 0; i < scenes->count; i++) {
        string_array_finish(&job.files[i]);
    }
    diagnostics_finish(&diagnostics);
    free(job.files);
    free(job.frames);
}
