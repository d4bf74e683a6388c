// `blendrender SCENE` and `blendrender SCENE|DIR... -d OUTDIR`.
#include <string.h>

#include "base/output.h"
#include "base/path.h"
#include "batch/files.h"
#include "cli/animation.h"
#include "cli/progress.h"
#include "cli/sort_error.h"
#include "parse/sole_model.h"
#include "report/gallery.h"
#include "scene/expect.h"

typedef struct {
    App *app;
    SceneList scenes;
    Encoding encoding;
    Buffer *rules; // for the depfile, one for each scene
    ReportFolder report;
    bool *is_in_report; // for each scene
    char **model_sizes; // for each scene that is a model, until it is in the gallery
    Gallery gallery;
} Job;

static char *output_path(const Options *options, const ListedScene *scene) {
    const char *extension = path_extension(options_format_name(options));
    if (options->output || options->output_folder) {
        return options->output ? string_copy(options->output)
                               : scene_image_path(options->output_folder, scene->name, extension);
    }
    char *name = path_without_extension(path_base_name(scene->path));
    char *path = scene_image_path("", name, extension);
    free(name);
    return path;
}

// With -o the options have been checked against each other already; this is for the default names.
static bool check_outputs_differ(const Job *job, Diagnostics *diagnostics) {
    const Options *options = &job->app->options;
    const char *others[] = {options->depfile, options->sort_error};
    bool ok = true;
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        for (size_t j = 0; ok && others[i] && j < job->scenes.count; j++) {
            char *output = output_path(options, &job->scenes.items[j]);
            ok = !outputs_collide(output, others[i]) ||
                 diagnostics_error(diagnostics, STATUS_BAD_INPUT, NULL,
                                   "two outputs would both go to '%s'", output);
            free(output);
        }
    }
    return ok;
}

static void render_scene(void *context, size_t index, Outcome *outcome) {
    const Job *job = context;
    App *app = job->app;
    const Options *options = &app->options;
    ListedScene *listed = &job->scenes.items[index];
    Diagnostics *diagnostics = &outcome->diagnostics;
    char *output = output_path(options, listed);
    Buffer copy = {0};
    ImageFile file = {.path = output,
                      .encoding = job->encoding,
                      .as_frame = animation_format_for(options_format_name(options)),
                      .make_folders = options->output_folder != NULL,
                      .portable = options->overrides.portable,
                      .copy = options->report ? &copy : NULL};
    Scene scene;
    Image image = {0};

    listed->owns_models &= !options->sort_error; // which draws them again
    bool loaded = pipeline_load(app->pipeline, listed, &options->overrides, &scene, &outcome->stats,
                                diagnostics);
    if (input_set_spares(app->inputs, output, listed->path, diagnostics) && loaded &&
        output_confine(options->output_folder, output, diagnostics) &&
        pipeline_render(app->pipeline, &scene, &image, &outcome->stats, diagnostics)) {
        bool written = image_file_write(&file, &image, &outcome->stats, diagnostics);
        scene_check_expectations(&scene, &image, diagnostics);
        if (written && image.is_float && !scene.settings.linear) {
            diagnostics_warning(
                diagnostics, output,
                "programs take an EXR for linear light, but this one holds sRGB values");
            diagnostics_hint(diagnostics, "add --with 'blend-space linear'");
        }
        if (written && options->depfile) {
            depfile_add_rule(&job->rules[index], options->depfile_reader, output, listed->path,
                             &scene.files, diagnostics);
        }
        if (written && !options->output_folder && app_has_audience(app)) {
            app_note(app, "wrote %s (%dx%d)",
                     path_is_standard_stream(output) ? "standard output" : output, image.width,
                     image.height);
        }
        if (written && options->sort_error) {
            write_sort_error(app, &scene, &image, outcome);
        }
    }
    if (loaded && options->report && scene.subject == SUBJECT_MODEL) {
        job->model_sizes[index] = model_describe_size(scene.models.items[0].model);
    }
    job->is_in_report[index] =
        copy.size > 0 &&
        gallery_copy_image(&job->report, listed->name, listed->path, &copy, diagnostics);
    buffer_finish(&copy);
    image_finish(&image);
    scene_finish(&scene);
    free(output);
}

static void add_to_gallery(void *context, size_t index, const Outcome *outcome) {
    Job *job = context;
    gallery_add(&job->gallery, job->scenes.items[index].name, job->is_in_report[index],
                job->model_sizes[index], &outcome->diagnostics);
    free(job->model_sizes[index]);
}

// A run that rendered nothing leaves the earlier depfile, as it leaves the earlier images.
static void write_depfile(const Job *job) {
    Buffer depfile = {0};
    for (size_t i = 0; i < job->scenes.count; i++) {
        buffer_append_text(&depfile, buffer_text(&job->rules[i]));
        buffer_finish(&job->rules[i]);
    }
    bool wanted = depfile.size > 0 || job->scenes.count == 0;
    app_write(job->app, wanted ? job->app->options.depfile : NULL, &depfile);
}

static void render_all(Job *job) {
    App *app = job->app;
    size_t count = job->scenes.count;
    job->rules = memory_zeroed(count, sizeof *job->rules);
    job->is_in_report = memory_zeroed(count, sizeof *job->is_in_report);
    job->model_sizes = memory_zeroed(count, sizeof *job->model_sizes);
    size_t failures = run_scenes(app, &(SceneWork){&job->scenes, job, render_scene,
                                                   job->report.path ? add_to_gallery : NULL});
    write_depfile(job);
    if (job->report.path) {
        Buffer page = {0};
        gallery_page(&job->gallery, &page);
        app_close_report(app, &job->report, &page, app_verdict(app), app_has_audience(app));
    }
    free(job->model_sizes);
    free(job->is_in_report);
    free(job->rules);
    if (app->options.output_folder && failures > 0) {
        app_note(app, "%zu of %zu scene%s failed", failures, count, plural(count));
    } else if (app->options.output_folder && app_has_audience(app)) {
        app_note(app, "wrote %zu image%s to %s", count, plural(count), app->options.output_folder);
    }
}

// Without a folder for them, a family gives its first image.
static void keep_first_member(App *app, SceneList *scenes) {
    if (scenes->count > 1 &&
        (options_make_families(&app->options.overrides) || app_has_audience(app))) {
        app_note(app, "this is the first of %zu images; -d DIR or -o FILE.apng draws them all",
                 scenes->count);
    }
    scene_list_keep_first(scenes);
}

static void warn_of_numbering(const char *output, Diagnostics *diagnostics) {
    const char *mark = output ? strchr(path_base_name(output), '%') : NULL;
    if (mark && mark[1 + strspn(mark + 1, "0123456789")] == 'd') {
        diagnostics_warning(diagnostics, output, "-o names one file, and its '%%' numbers nothing");
        diagnostics_hint(diagnostics, "-d DIR writes an image for each value of a 'vary'");
    }
}

static void print_scene(App *app) {
    Buffer text = {0};
    Diagnostics diagnostics = {0};
    bool ok = sole_model_print(app->options.inputs.items[0], &app->options.overrides, &text,
                               &diagnostics);
    app_report(app, &diagnostics);
    app_write(app, ok ? "-" : NULL, &text);
    diagnostics_finish(&diagnostics);
}

void command_render(App *app) {
    const Options *options = &app->options;
    if (options->prints_scene) {
        print_scene(app);
        return;
    }
    Job job = {.app = app, .report = {.path = options->report, .inputs = app->inputs}};
    Diagnostics diagnostics = {0};
    Encoding unused;
    bool animated = options_animation(options) != NULL;
    bool ok =
        (!options->output || animated ||
         (options->format_name && !path_is_standard_stream(options->output)) ||
         choose_encoding(options->output, &job.encoding, &diagnostics)) &&
        (!options->sort_error || choose_map_encoding(options->sort_error, &unused, &diagnostics)) &&
        scene_list_collect(&job.scenes, &options->inputs, &app->options.filter, &diagnostics);
    encoding_for_path(options_format_name(options), &job.encoding);
    if (ok) {
        app_pipeline(app); // the driver loads meanwhile
        scene_list_survey(&job.scenes, &options->overrides, app->inputs);
        if (!options->output_folder && !animated) {
            keep_first_member(app, &job.scenes);
        }
        ok = (animated || scene_list_check_names(&job.scenes, &diagnostics)) &&
             app_spares_inputs(app, &diagnostics) && check_outputs_differ(&job, &diagnostics) &&
             report_folder_open(&job.report, &diagnostics);
    }
    warn_of_numbering(options->output, &diagnostics);
    const Overrides *given = &options->overrides;
    if (given->settings.spans[SETTING_FORMAT].line > 0 && given->settings.format != FORMAT_RGBA8 &&
        given->depth == DEPTH_8 && !given->depth_given && app_has_audience(app)) {
        app_note(
            app,
            "--format is the framebuffer's; for more than 8 bits, add --bits 16 or write an .exr");
    }
    app_report(app, &diagnostics);
    if (ok && animated) {
        write_animation(app, &job.scenes);
    } else if (ok) {
        scene_list_keep_shard(&job.scenes, options->shard);
        render_all(&job);
    }
    scene_list_finish(&job.scenes);
    diagnostics_finish(&diagnostics);
}
