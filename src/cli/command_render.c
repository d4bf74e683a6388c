// `blendrender SCENE` and `blendrender SCENE|DIR... -d OUTDIR`.
#include <unistd.h>

#include "base/output.h"
#include "base/path.h"
#include "batch/files.h"
#include "cli/progress.h"
#include "cli/sort_error.h"
#include "scene/expect.h"

typedef struct {
    Buffer rule;         // for the depfile
    bool guards_depfile; // the depfile would overwrite one of this scene's inputs
} Dependencies;

typedef struct {
    App *app;
    SceneList scenes;
    Encoding encoding;
    Dependencies *dependencies; // one for each scene
} Job;

static char *output_path(const Options *options, const ListedScene *scene) {
    return options->output
               ? string_copy(options->output)
               : scene_png_path(options->output_folder ? options->output_folder : "", scene->name);
}

static bool check_outputs(const Job *job, size_t index, const Scene *scene, const char *output,
                          Diagnostics *diagnostics) {
    const Options *options = &job->app->options;
    const char *path = job->scenes.items[index].path;
    Dependencies *dependencies = &job->dependencies[index];
    const char *others[] = {options->depfile, options->sort_error};
    dependencies->guards_depfile = !output_spares_scene(options->depfile, path, scene, diagnostics);
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        if (others[i] && outputs_collide(output, others[i])) {
            dependencies->guards_depfile = true;
            return diagnostics_error(diagnostics, STATUS_BAD_INPUT, NULL,
                                     "two outputs would both go to '%s'", output);
        }
    }
    return !dependencies->guards_depfile && output_spares_scene(output, path, scene, diagnostics) &&
           output_spares_scene(options->sort_error, path, scene, diagnostics);
}

static void render_scene(void *context, size_t index, Outcome *outcome) {
    const Job *job = context;
    App *app = job->app;
    const Options *options = &app->options;
    const ListedScene *listed = &job->scenes.items[index];
    Diagnostics *diagnostics = &outcome->diagnostics;
    char *output = output_path(options, listed);
    ImageFile file = {
        .path = output, .encoding = job->encoding, .make_folders = options->output_folder != NULL};
    Scene scene;
    Image image = {0};

    bool loaded = pipeline_load(app->pipeline, listed->path, &options->overrides, &scene,
                                &outcome->stats, diagnostics);
    if (check_outputs(job, index, &scene, output, diagnostics) && loaded &&
        pipeline_render(app->pipeline, &scene, &image, &outcome->stats, diagnostics)) {
        bool written = image_file_write(&file, &image, &outcome->stats, diagnostics);
        scene_check_expectations(&scene, &image, diagnostics);
        if (written && options->depfile) {
            depfile_add_rule(&job->dependencies[index].rule, output, listed->path, &scene,
                             diagnostics);
        }
        if (written && !options->output_folder && (options->verbose || isatty(STDERR_FILENO))) {
            app_note(app, "wrote %s (%dx%d)",
                     path_is_standard_stream(output) ? "standard output" : output, image.width,
                     image.height);
        }
        if (written && options->sort_error) {
            write_sort_error(app, &scene, &image, outcome);
        }
    }
    image_finish(&image);
    scene_finish(&scene);
    free(output);
}

// A run that rendered nothing leaves the earlier depfile, as it leaves the earlier images.
static void write_depfile(const Job *job) {
    Buffer depfile = {0};
    bool allowed = true;
    for (size_t i = 0; i < job->scenes.count; i++) {
        buffer_append_text(&depfile, buffer_text(&job->dependencies[i].rule));
        buffer_finish(&job->dependencies[i].rule);
        allowed &= !job->dependencies[i].guards_depfile;
    }
    bool wanted = depfile.size > 0 || job->scenes.count == 0;
    app_write(job->app, allowed && wanted ? job->app->options.depfile : NULL, &depfile);
}

static void render_all(Job *job) {
    App *app = job->app;
    size_t count = job->scenes.count;
    app_pipeline(app);
    job->dependencies = memory_zeroed(count, sizeof *job->dependencies);
    size_t failures =
        run_scenes(app, &(SceneWork){.scenes = &job->scenes, .context = job, .work = render_scene});
    write_depfile(job);
    free(job->dependencies);
    if (app->options.output_folder && failures > 0) {
        app_note(app, "%zu of %zu scene%s failed", failures, count, plural(count));
    } else if (app->options.output_folder && (app->options.verbose || isatty(STDERR_FILENO))) {
        app_note(app, "wrote %zu image%s to %s", count, plural(count), app->options.output_folder);
    }
}

void command_render(App *app) {
    const Options *options = &app->options;
    Job job = {.app = app};
    Diagnostics diagnostics = {0};
    Encoding unused;
    bool ok =
        (!options->output || choose_encoding(options->output, &job.encoding, &diagnostics)) &&
        (!options->sort_error || choose_encoding(options->sort_error, &unused, &diagnostics)) &&
        scene_list_collect(&job.scenes, &options->inputs, &diagnostics) &&
        scene_list_check_names(&job.scenes, &diagnostics);
    app_report(app, &diagnostics);
    if (ok) {
        scene_list_keep_shard(&job.scenes, options->shard);
        render_all(&job);
    }
    scene_list_finish(&job.scenes);
    diagnostics_finish(&diagnostics);
}
