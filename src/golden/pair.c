// An image in the second folder of `diff` against the one of the same name in the first.
#include "base/input.h"
#include "golden/trial.h"
#include "image/decode.h"
#include "image/pictures.h"
#include "image/png_chunks.h"

static CaseResult reject(const Trial *trial, const char *path, const Buffer *why) {
    diagnostics_error(trial->diagnostics, STATUS_BAD_INPUT, path, "cannot read the image: %s",
                      buffer_text(why));
    return CASE_ERROR;
}

// The image that is there is decoded for the report.
static CaseResult judge_lone(Trial *trial, bool has_actual, Buffer *why) {
    const char *paths[] = {trial->test->reference_path, trial->listed->path};
    Buffer *file = has_actual ? &trial->actual_file : &trial->reference_file;
    diagnostics_error(trial->diagnostics, STATUS_MISMATCH, paths[has_actual], "'%s' is missing",
                      paths[!has_actual]);
    if (trial->suite->report.path && file_read_regular(paths[has_actual], file, why)) {
        pictures_read_first(file, has_actual ? &trial->actual : &trial->reference, why);
    }
    return CASE_MISSING;
}

static CaseResult judge(Trial *trial, Buffer why[2]) {
    const char *reference = trial->test->reference_path;
    const char *actual = trial->listed->path;
    if (!file_exists(reference) || !file_exists(actual)) {
        return judge_lone(trial, file_exists(actual), why);
    }
    if (!file_read_regular(reference, &trial->reference_file, &why[0]) ||
        !file_read_regular(actual, &trial->actual_file, &why[1]) ||
        !trial_compare(trial, trial->suite->rules, why)) {
        return why[0].size > 0 ? reject(trial, reference, &why[0]) : reject(trial, actual, &why[1]);
    }
    if (!trial->test->comparison.matches) {
        trial_report_mismatch(trial, actual);
    }
    return trial->test->comparison.matches ? CASE_PASSED : CASE_DIFFERENT;
}

void suite_run_pair(Suite *suite, size_t index, Outcome *outcome) {
    Trial trial = trial_begin(suite, index, outcome);
    Buffer why[2] = {{0}};
    trial.test->result = judge(&trial, why);
    trial_end(&trial);
    buffer_finish(&why[1]);
    buffer_finish(&why[0]);
}
