#include "cli/animation.h"

#include "cli/progress.h"
#include "order/workload.h"
#include "parse/subject.h"
#include "scene/expect.h"

typedef struct {
    App *app;
    SceneList *scenes;
    Buffer *frames;     // until each one's turn
    StringArray *files; // for each frame
    Animation animation;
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
        if (image.width == job->animation.width && image.height == job->animation.height) {
            animation_encode(job->animation.format, &image, &job->frames[index]);
        } else {
            diagnostics_error(&outcome->diagnostics, STATUS_BAD_INPUT, scene.source.name,
                              "its size changed while it was drawn");
        }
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
    if (job->frames[index].size > 0 && job->animation.added == index) {
        animation_add(&job->animation, &job->frames[index]);
    }
    buffer_finish(&job->frames[index]);
}

// A frame with an error is left to say so when it is drawn.
static bool settle_size(Job *job, Diagnostics *diagnostics) {
    const SceneList *scenes = job->scenes;
    const AnimationFormat *format = job->animation.format;
    Settings first = {0};
    for (size_t i = 0; i < scenes->count; i++) {
        const ListedScene *listed = &scenes->items[i];
        Settings frame = scene_peek_at_settings(listed, &job->app->options.overrides);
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
    job->animation.width = first.width;
    job->animation.height = first.height;
    return MAX(first.width, first.height) <= format->longest_side ||
           diagnostics_error(diagnostics, STATUS_BAD_INPUT, job->animation.path,
                             "a side of a %s has at most %d pixels", format->extension,
                             format->longest_side);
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
               .frames = memory_zeroed(scenes->count, sizeof(Buffer)),
               .files = memory_zeroed(scenes->count, sizeof(StringArray)),
               .animation = {options_animation(options), options->output,
                             .per_second = options->frame_rate, .count = scenes->count}};
    Diagnostics diagnostics = {0};
    if (scenes->count == 1 && options_have(options, "fps")) {
        diagnostics_warning(&diagnostics, options->output,
                            "--fps does nothing: there is one frame");
        diagnostics_hint(&diagnostics, "frames come from 'vary', --turntable or --play");
    }
    if (scenes->count == 1 && !options_have(options, "fps") && !options_have(options, "time") &&
        job.animation.format == &GIF_FORMAT && path_stands_for_scene(scenes->items[0].path)) {
        diagnostics_warning(&diagnostics, options->output, "this GIF has one frame");
        diagnostics_hint(&diagnostics,
                         "for a loop, add --play --duration SECONDS, or for a model --turntable N");
    }
    if (settle_size(&job, &diagnostics)) {
        run_scenes(app, &(SceneWork){scenes, &job, render_frame, write_frame});
        double start = clock_seconds();
        bool written = animation_end(&job.animation, &diagnostics);
        stats_charge(&app->stats, STAGE_ENCODE, start);
        if (written && options->depfile) {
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
