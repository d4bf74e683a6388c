// One scene against its reference.
#include <string.h>

#include "base/input.h"
#include "base/output.h"
#include "base/utf8.h"
#include "batch/files.h"
#include "golden/prune.h"
#include "golden/trial.h"
#include "image/decode.h"
#include "image/png_chunks.h"
#include "model/read.h"
#include "parse/sole_model.h"
#include "scene/expect.h"

enum { MOST_SCENE_CHARACTERS = 16000 };
static const char UNFUSED_KEYWORD[] = "Without FMA";

typedef struct {
    Trial trial;
    Scene scene;
    Overrides overrides;
    Buffer unreadable[2]; // as for trial_compare(); our own image is always readable
    char *renderer;
} Case;

static Depth depth_of_reference(const Trial *trial) {
    Image header = {0};
    Buffer why = {0};
    image_probe(&trial->reference_file, &header, &why);
    buffer_finish(&why);
    return header.wide ? DEPTH_16 : DEPTH_8;
}

// As our reference was drawn, so that one run may hold every kind. --update converts to what is
// asked.
static void follow_reference(const Trial *trial, Overrides *overrides) {
    char *renderer = png_find_text(&trial->reference_file, RENDERER_KEYWORD);
    bool obeys = !renderer || trial->suite->update;
    overrides->portable = png_is_portable(&trial->reference_file) || (overrides->portable && obeys);
    if (renderer && !(obeys && overrides->depth_given)) {
        overrides->depth = depth_of_reference(trial);
    }
    free(renderer);
}

// An option replaces the scene's setting, and regions add up. Finish `ignored`.
static CompareRules rules_for(const Scene *scene, const CompareRules *given) {
    CompareRules rules = {scene->settings.allowance, {0}};
    const Allowance *option = &given->allowance;
    rules.allowance.tolerance =
        option->has_tolerance ? option->tolerance : rules.allowance.tolerance;
    rules.allowance.shift = option->has_shift ? option->shift : rules.allowance.shift;
    if (option->has_max_pixels) {
        rules.allowance.max_pixels = option->max_pixels;
        rules.allowance.max_is_percent = option->max_is_percent;
    }
    for (size_t i = 0; i < given->ignored.count + scene->ignored.count; i++) {
        array_push(&rules.ignored, i < given->ignored.count
                                       ? given->ignored.items[i]
                                       : scene->ignored.items[i - given->ignored.count]);
    }
    return rules;
}

static CaseResult judge(Case *run) {
    Trial *trial = &run->trial;
    if (!file_exists(trial->test->reference_path)) {
        return CASE_MISSING;
    }
    CompareRules rules = rules_for(&run->scene, trial->suite->rules);
    bool ok = run->unreadable->size == 0 && trial_compare(trial, &rules, run->unreadable);
    array_finish(&rules.ignored);
    if (ok) {
        return trial->test->comparison.matches ? CASE_PASSED : CASE_DIFFERENT;
    }
    diagnostics_error(trial->diagnostics, STATUS_BAD_INPUT, trial->test->reference_path,
                      "cannot read the reference: %s", buffer_text(run->unreadable));
    diagnostics_hint(trial->diagnostics, "restore it, or delete it and run with --update");
    return CASE_ERROR;
}

static bool filters_bytes(Scene *scene) {
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        const Scene *user = scene_or_canvas(scene, i);
        for (size_t j = 0; j < user->textures.count; j++) {
            const BoundTexture *bound = &user->textures.items[j];
            if (bound->texture && bound->texture->type == SAMPLE_U8 && !bound->texture->is_srgb &&
                (bound->sampler.magnify == FILTER_LINEAR ||
                 bound->sampler.minify == FILTER_LINEAR)) {
                return true;
            }
        }
    }
    return false;
}

// llvmpipe has fused multiply-add only with 256-bit vectors, whose width is in its name.
static bool lacks_fma(const char *renderer) {
#ifdef __x86_64__
    return strstr(renderer, "llvmpipe") &&
           (!__builtin_cpu_supports("fma") || strstr(renderer, "128 bits"));
#else
    return false;
#endif
}

static bool hint_fma(const Case *run) {
    static const double MOST_SHARE = 0.05;
    const Comparison *found = &run->trial.test->comparison;
    char *mark = png_find_text(&run->trial.reference_file, UNFUSED_KEYWORD);
    bool is_cause = run->trial.test->reference_renderer && found->same_size &&
                    lacks_fma(run->renderer) != (mark != NULL) &&
                    (double)found->differing <= MOST_SHARE * (double)found->compared;
    if (is_cause) {
        diagnostics_hint(run->trial.diagnostics,
                         "%s fused multiply-add (FMA), which even --portable needs; use one kind "
                         "of processor, or allow --max-pixels 0.5%%",
                         mark ? "the reference was drawn without" : "this processor lacks");
    }
    free(mark);
    return is_cause;
}

static void report_mismatch(Case *run, CaseResult result) {
    enum { WORST_ROUNDING = 4, QUIET_PSNR = 45 };
    const Trial *trial = &run->trial;
    Diagnostics *diagnostics = trial->diagnostics;
    if (result == CASE_MISSING) {
        diagnostics_error(diagnostics, STATUS_MISMATCH, run->scene.source.name,
                          "the reference '%s' is missing", trial->test->reference_path);
        if (!trial->suite->update) {
            diagnostics_hint(diagnostics, "if the image is right, record it with --update");
        }
        return;
    }
    trial_report_mismatch(trial, run->scene.source.name);
    const Comparison *found = &trial->test->comparison;
    const char *recorded = trial->test->reference_renderer;
    bool elsewhere = recorded && strcmp(recorded, run->renderer) != 0;
    if (elsewhere) {
        diagnostics_hint(diagnostics, "the reference came from another driver: %s", recorded);
        diagnostics_hint(diagnostics, "this run used: %s", run->renderer);
    }
    if (hint_fma(run)) {
        return;
    }
    const Settings *settings = &run->scene.settings;
    if (found->same_size && found->worst <= WORST_ROUNDING && settings->linear &&
        settings->format == FORMAT_RGBA8) {
        diagnostics_hint(diagnostics, "processors of different makers round 'format rgba8' with "
                                      "'blend-space linear' this much differently");
    } else if (found->same_size &&
               (found->worst <= WORST_ROUNDING || (elsewhere && found->psnr > QUIET_PSNR)) &&
               filters_bytes(&run->scene)) {
        diagnostics_hint(diagnostics,
                         "another processor filters textures this much differently; to cure that, "
                         "record with --update --portable");
    }
}

static CaseResult update_reference(Trial *trial) {
    double start = clock_seconds();
    const char *path = trial->test->reference_path;
    prune_mark_reference(trial->suite, trial->listed->path, &trial->actual_file);
    bool ok = input_set_spares_sources(trial->suite->inputs, path, trial->listed->path,
                                       trial->diagnostics) &&
              output_confine(trial->suite->golden_folder, path, trial->diagnostics) &&
              output_write_with_folders(path, &trial->actual_file, trial->diagnostics);
    stats_charge(trial->stats, STAGE_WRITE, start);
    return ok ? CASE_UPDATED : CASE_ERROR;
}

static CaseResult render_and_judge(Case *run) {
    Trial *trial = &run->trial;
    if (!pipeline_render(trial->suite->pipeline, &run->scene, &trial->actual, trial->stats,
                         trial->diagnostics)) {
        return CASE_ERROR;
    }
    double start = clock_seconds();
    run->renderer = suite_renderer(trial->suite);
    image_encode(&trial->actual, ENCODING_PNG, &trial->actual_file);
    png_add_text(&trial->actual_file, RENDERER_KEYWORD, run->renderer);
    if (lacks_fma(run->renderer)) {
        png_add_text(&trial->actual_file, UNFUSED_KEYWORD, "1");
    }
    if (run->overrides.portable) {
        png_mark_portable(&trial->actual_file);
    }
    stats_charge(trial->stats, STAGE_ENCODE, start);

    bool expected = scene_check_expectations(&run->scene, &trial->actual, trial->diagnostics);
    CaseResult result = judge(run);
    bool fails = result == CASE_MISSING || result == CASE_DIFFERENT;
    bool converts =
        result == CASE_PASSED &&
        ((run->overrides.portable && !png_is_portable(&trial->reference_file)) ||
         (run->overrides.depth_given && run->overrides.depth != depth_of_reference(trial)));
    if (expected && trial->suite->update && (fails || converts)) {
        return update_reference(trial);
    }
    if (fails) {
        report_mismatch(run, result);
    }
    return expected || result == CASE_ERROR ? result : CASE_EXPECT_FAILED;
}

// For the report. That of a model is what --print-scene gives.
static char *scene_text(const Case *run) {
    Buffer printed = {0};
    Diagnostics unreported = {0};
    const Buffer *text =
        run->scene.subject == SUBJECT_MODEL &&
                sole_model_print(run->trial.listed->path, &run->overrides, &printed, &unreported)
            ? &printed
            : source_as_written(&run->scene.source);
    size_t size = utf8_prefix_size(buffer_text(text), text->size, MOST_SCENE_CHARACTERS);
    char *shown = size > 0 ? string_printf("%.*s%s", (int)size, text->data,
                                           size < text->size ? "\n[cut short here]" : "")
                           : NULL;
    diagnostics_finish(&unreported);
    buffer_finish(&printed);
    return shown;
}

void suite_run_case(Suite *suite, size_t index, Outcome *outcome) {
    Case run = {.trial = trial_begin(suite, index, outcome), .overrides = *suite->overrides};
    Trial *trial = &run.trial;
    file_read_regular(trial->test->reference_path, &trial->reference_file, run.unreadable);
    follow_reference(trial, &run.overrides);
    bool loaded = pipeline_load(suite->pipeline, trial->listed, &run.overrides, &run.scene,
                                trial->stats, trial->diagnostics);
    trial->test->result = loaded ? render_and_judge(&run) : CASE_ERROR;

    trial->test->scene_text = suite->report.path ? scene_text(&run) : NULL;
    trial_end(trial);
    free(run.renderer);
    buffer_finish(run.unreadable);
    scene_finish(&run.scene);
}
