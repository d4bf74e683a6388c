#include "golden/trial.h"

#include "golden/results/artifacts.h"
#include "image/compare_files.h"
#include "image/decode.h"
#include "image/encode.h"
#include "image/file_kind.h"
#include "image/png_chunks.h"

Trial trial_begin(Suite *suite, size_t index, Outcome *outcome) {
    return (Trial){.suite = suite,
                   .listed = &suite->scenes.items[index],
                   .test = &suite->cases[index],
                   .stats = &outcome->stats,
                   .diagnostics = &outcome->diagnostics,
                   .started = clock_seconds()};
}

bool trial_compare(Trial *trial, const CompareRules *rules, Buffer why[2]) {
    TestCase *test = trial->test;
    double start = clock_seconds();
    FilePair pair = {{&trial->reference_file, &trial->actual_file},
                     {&trial->reference, &trial->actual},
                     trial->suite->report.path ? &trial->heat_map : NULL,
                     {&why[0], &why[1]}};
    if (png_same_but_for_text(&trial->reference_file, &trial->actual_file)) {
        Image header;
        if (!image_probe(&trial->reference_file, &header, &why[0]) ||
            (!trial->actual.samples && !image_probe(&trial->actual_file, &header, &why[1]))) {
            return false;
        }
        test->comparison = comparison_of_equals(&header, rules);
    } else if (!files_compare(&pair, rules, &test->comparison)) {
        return false;
    }
    test->reference_renderer = png_find_text(&trial->reference_file, RENDERER_KEYWORD);
    test->compared = true;
    comparison_warn(&test->comparison, trial->listed->path, trial->diagnostics);
    stats_charge(trial->stats, STAGE_COMPARE, start);
    return true;
}

void trial_report_mismatch(const Trial *trial, const char *subject) {
    Buffer facts = {0};
    comparison_describe(&trial->test->comparison, &facts);
    diagnostics_error(trial->diagnostics, STATUS_MISMATCH, subject, "'%s' does not match: %s",
                      trial->test->reference_path, buffer_text(&facts));
    buffer_finish(&facts);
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

// A still PNG is kept as it is, with its text chunks.
static void write_image(Trial *trial, Artifact artifact, const Buffer *file, Image *image) {
    const char *description;
    Buffer encoded = {0};
    image_narrow(image);
    if (image->samples && (file_kind(file, &description) != FILE_PNG ||
                           png_find_chunk(file, "acTL", &(PngChunk){0}))) {
        image_encode(image, ENCODING_PNG, &encoded);
    }
    if (image->samples) {
        write_artifact(trial, artifact, encoded.data ? &encoded : file);
    }
    buffer_finish(&encoded);
}

void trial_write_artifacts(Trial *trial) {
    // A reference that was compared without being decoded is the same image.
    Image *reference =
        trial->test->compared && !trial->reference.samples ? &trial->actual : &trial->reference;
    write_image(trial, ARTIFACT_ACTUAL, &trial->actual_file, &trial->actual);
    write_image(trial, ARTIFACT_REFERENCE, &trial->reference_file, reference);
    write_image(trial, ARTIFACT_DIFF, &(Buffer){0}, &trial->heat_map);
    if (reference->samples || trial->actual.samples) {
        Buffer script = {0};
        artifact_encode_pixels(reference, &trial->actual, &script);
        write_artifact(trial, ARTIFACT_PIXELS, &script);
        buffer_finish(&script);
    }
}

void trial_free_images(Trial *trial) {
    image_finish(&trial->heat_map);
    image_finish(&trial->actual);
    image_finish(&trial->reference);
    buffer_finish(&trial->actual_file);
    buffer_finish(&trial->reference_file);
}

void trial_end(Trial *trial) {
    TestCase *test = trial->test;
    const Diagnostics *diagnostics = trial->diagnostics;
    if (trial->suite->report.path && test->result != CASE_PASSED) {
        trial_write_artifacts(trial);
    }
    for (size_t i = 0; i < diagnostics->list.count && !test->summary; i++) {
        if (diagnostics->list.items[i].status != STATUS_OK) {
            test->summary = string_copy(diagnostics->list.items[i].message);
        }
    }
    Buffer messages = {0};
    diagnostics_format(&messages, diagnostics, (DiagnosticStyle){0});
    test->messages = messages.data;
    trial_free_images(trial);
    test->seconds = clock_seconds() - trial->started;
}
