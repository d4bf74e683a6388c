// One scene against its reference.
#include <string.h>

#include "base/input.h"
#include "base/output.h"
#include "base/path.h"
#include "base/utf8.h"
#include "golden/artifacts.h"
#include "image/decode.h"
#include "image/encode.h"
#include "image/png_chunks.h"
#include "scene/expect.h"

static const char RENDERER_KEYWORD[] = "Renderer";
enum { MOST_SCENE_CHARACTERS = 16000 };

typedef struct {
    const Suite *suite;
    const ListedScene *listed;
    TestCase *test;
    Stats *stats;
    Diagnostics *diagnostics;
    Scene scene;
    char *reference_path, *renderer;
    Buffer reference_file, actual_file;
    Image reference, actual, heat_map;
} Trial;

static bool update_reference(Trial *trial) {
    double start = clock_seconds();
    const char *path = trial->reference_path;
    bool ok = input_set_spares_sources(trial->suite->inputs, path, trial->listed->path,
                                       trial->diagnostics) &&
              output_write_with_folders(path, &trial->actual_file, trial->diagnostics);
    stats_charge(trial->stats, STAGE_WRITE, start);
    return ok;
}

static bool read_reference(Trial *trial, Buffer *why) {
    Image header;
    return file_read_regular(trial->reference_path, &trial->reference_file, why) &&
           image_probe(&trial->reference_file, &header, why);
}

static bool compare_with_reference(Trial *trial, Buffer *why) {
    const Suite *suite = trial->suite;
    TestCase *test = trial->test;
    if (!read_reference(trial, why)) {
        return false;
    }
    test->reference_renderer = png_find_text(&trial->reference_file, RENDERER_KEYWORD);
    if (png_same_but_for_text(&trial->reference_file, &trial->actual_file)) {
        test->comparison = comparison_of_equals(&trial->actual, suite->rules);
    } else if (image_decode(&trial->reference_file, &trial->reference, why)) {
        image_narrow(&trial->reference);
        test->comparison = image_compare(&trial->reference, &trial->actual, suite->rules,
                                         suite->report.path ? &trial->heat_map : NULL);
    } else {
        return false;
    }
    test->compared = true;
    comparison_warn_if_empty(&test->comparison, trial->scene.source.name, trial->diagnostics);
    return true;
}

static CaseResult judge(Trial *trial) {
    if (!file_exists(trial->reference_path)) {
        return CASE_MISSING;
    }
    double start = clock_seconds();
    Buffer why = {0};
    CaseResult result = CASE_ERROR;
    if (compare_with_reference(trial, &why)) {
        result = trial->test->comparison.matches ? CASE_PASSED : CASE_DIFFERENT;
    } else {
        diagnostics_error(trial->diagnostics, STATUS_BAD_INPUT, trial->reference_path,
                          "cannot read the reference: %s", buffer_text(&why));
        diagnostics_hint(trial->diagnostics, "restore it, or delete it and run with --update");
    }
    buffer_finish(&why);
    stats_charge(trial->stats, STAGE_COMPARE, start);
    return result;
}

static void report_mismatch(const Trial *trial, CaseResult result) {
    Diagnostics *diagnostics = trial->diagnostics;
    const char *scene = trial->scene.source.name;
    if (result == CASE_MISSING) {
        diagnostics_error(diagnostics, STATUS_MISMATCH, scene, "the reference '%s' is missing",
                          trial->reference_path);
        if (!trial->suite->update) {
            diagnostics_hint(diagnostics, "if the image is right, record it with --update");
        }
        return;
    }
    Buffer facts = {0};
    comparison_describe(&trial->test->comparison, &facts);
    diagnostics_error(diagnostics, STATUS_MISMATCH, scene, "'%s' does not match: %s",
                      trial->reference_path, buffer_text(&facts));
    buffer_finish(&facts);
    const char *recorded = trial->test->reference_renderer;
    if (recorded && strcmp(recorded, trial->renderer) != 0) {
        diagnostics_hint(diagnostics, "the reference came from another driver: %s", recorded);
        diagnostics_hint(diagnostics, "this run used: %s", trial->renderer);
    }
}

static CaseResult render_and_judge(Trial *trial) {
    if (!pipeline_render(trial->suite->pipeline, &trial->scene, &trial->actual, trial->stats,
                         trial->diagnostics)) {
        return CASE_ERROR;
    }
    double start = clock_seconds();
    trial->renderer = suite_renderer(trial->suite);
    image_encode(&trial->actual, ENCODING_PNG, &trial->actual_file);
    png_add_text(&trial->actual_file, RENDERER_KEYWORD, trial->renderer);
    stats_charge(trial->stats, STAGE_ENCODE, start);

    bool expected = scene_check_expectations(&trial->scene, &trial->actual, trial->diagnostics);
    CaseResult result = judge(trial);
    if (result == CASE_MISSING || result == CASE_DIFFERENT) {
        if (expected && trial->suite->update) {
            return update_reference(trial) ? CASE_UPDATED : CASE_ERROR;
        }
        report_mismatch(trial, result);
    }
    return expected || result == CASE_ERROR ? result : CASE_EXPECT_FAILED;
}

// Frees `relative`.
static bool write_to_report(Trial *trial, char *relative, const Buffer *contents) {
    double start = clock_seconds();
    bool ok = report_folder_write(&trial->suite->report, relative, contents, trial->listed->path,
                                  trial->diagnostics);
    stats_charge(trial->stats, STAGE_WRITE, start);
    free(relative);
    return ok;
}

static void write_artifact(Trial *trial, Artifact artifact, const Buffer *contents) {
    const char *name = trial->listed->name;
    trial->test->has_artifact[artifact] =
        write_to_report(trial, artifact_path(artifact, name), contents) &&
        (!trial->suite->attachments || artifact == ARTIFACT_PIXELS ||
         write_to_report(trial, attachment_path(artifact, name), contents));
}

static void write_artifacts(Trial *trial) {
    Buffer bytes = {0};
    write_artifact(trial, ARTIFACT_ACTUAL, &trial->actual_file);
    if (trial->test->compared) {
        write_artifact(trial, ARTIFACT_REFERENCE, &trial->reference_file);
    }
    if (trial->heat_map.samples) {
        image_encode(&trial->heat_map, ENCODING_PNG, &bytes);
        write_artifact(trial, ARTIFACT_DIFF, &bytes);
        buffer_truncate(&bytes, 0);
    }
    // A reference that was not decoded is the same image.
    bool identical = trial->test->compared && !trial->reference.samples;
    artifact_encode_pixels(identical ? &trial->actual : &trial->reference, &trial->actual, &bytes);
    write_artifact(trial, ARTIFACT_PIXELS, &bytes);
    buffer_finish(&bytes);
}

static void keep_texts(const Trial *trial) {
    TestCase *test = trial->test;
    const Diagnostics *diagnostics = trial->diagnostics;
    for (size_t i = 0; i < diagnostics->list.count && !test->summary; i++) {
        if (diagnostics->list.items[i].status != STATUS_OK) {
            test->summary = string_copy(diagnostics->list.items[i].message);
        }
    }
    Buffer messages = {0};
    diagnostics_format(&messages, diagnostics, (DiagnosticStyle){0});
    test->messages = messages.data;

    const Buffer *text = source_as_written(&trial->scene.source);
    if (trial->suite->report.path && text->data) {
        size_t size = utf8_prefix_size(text->data, text->size, MOST_SCENE_CHARACTERS);
        test->scene_text = string_printf("%.*s%s", (int)size, text->data,
                                         size < text->size ? "\n[cut short here]" : "");
    }
}

void suite_run_case(Suite *suite, size_t index, Outcome *outcome) {
    double start = clock_seconds();
    ListedScene *listed = &suite->scenes.items[index];
    TestCase *test = &suite->cases[index];
    Trial trial = {.suite = suite,
                   .listed = listed,
                   .test = test,
                   .stats = &outcome->stats,
                   .diagnostics = &outcome->diagnostics,
                   .reference_path = scene_png_path(suite->golden_folder, listed->name)};
    bool loaded = pipeline_load(suite->pipeline, listed, suite->overrides, &trial.scene,
                                trial.stats, trial.diagnostics);
    test->result = loaded ? render_and_judge(&trial) : CASE_ERROR;
    if (suite->report.path && trial.actual.samples && test->result != CASE_PASSED) {
        write_artifacts(&trial);
    }
    keep_texts(&trial);

    image_finish(&trial.heat_map);
    image_finish(&trial.actual);
    image_finish(&trial.reference);
    buffer_finish(&trial.actual_file);
    buffer_finish(&trial.reference_file);
    free(trial.renderer);
    free(trial.reference_path);
    scene_finish(&trial.scene);
    test->seconds = clock_seconds() - start;
}
