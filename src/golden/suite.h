// A run of `test`, of `diff` on two folders, or of `merge`: images against their references.
#pragma once

#include "batch/pipeline.h"
#include "batch/runner.h"
#include "batch/scene_list.h"
#include "image/compare.h"
#include "report/report_folder.h"

// constant, name in reports
#define CASE_RESULTS(X)                                                                            \
    X(PASSED, "passed")                                                                            \
    X(UPDATED, "updated")                                                                          \
    X(DIFFERENT, "different")                                                                      \
    X(MISSING, "missing")                                                                          \
    X(EXPECT_FAILED, "expect-failed")                                                              \
    X(ERROR, "error")

#define CASE_CONSTANT(id, name) CASE_##id,
typedef enum { CASE_RESULTS(CASE_CONSTANT) CASE_RESULT_COUNT } CaseResult;

// What a case can leave in the report folder.
typedef enum {
    ARTIFACT_REFERENCE,
    ARTIFACT_ACTUAL,
    ARTIFACT_DIFF,
    ARTIFACT_PIXELS,
    ARTIFACT_COUNT
} Artifact;

typedef struct {
    CaseResult result;
    bool compared;
    Comparison comparison; // the reference first
    bool has_artifact[ARTIFACT_COUNT];
    bool stored_as_named; // in the report that `merge` read it from
    double seconds;
    char *reference_path;
    // Each of these may be NULL.
    char *summary;            // the first error
    char *messages;           // all of them, as they were printed
    char *reference_renderer; // from the reference's text chunk
    char *scene_text;         // kept only for a report
} TestCase;

typedef struct {
    // Set by the caller, and borrowed.
    Pipeline *pipeline; // these three only for `test`
    const Overrides *overrides;
    bool update;
    const CompareRules *rules;
    const FileFilter *filter;
    const char *golden_folder;
    InputSet *inputs;
    ReportFolder report;
    bool attachments; // the report also gets the copies that JUnit names
    Shard shard;

    SceneList scenes;    // for `diff`, the second folder's images
    TestCase *cases;     // one for each scene
    StringArray orphans; // references that no scene has, below the golden folder
    uint32_t list_mark;  // of the names in all shards, to tell one run's shards from another's
    char *renderer;      // where there is no pipeline; may be NULL
    Status status;       // of the run, for `merge`
} Suite;

// These list the scenes or images and their inputs, then keep the shard's. Finish the suite either
// way.
bool suite_init(Suite *suite, const StringArray *inputs, Diagnostics *diagnostics);
bool suite_init_pairs(Suite *suite, const char *second_folder, Diagnostics *diagnostics);
void suite_finish(Suite *suite);

// Thread-safe for different indices.
void suite_run_case(Suite *suite, size_t index, Outcome *outcome);
void suite_run_pair(Suite *suite, size_t index, Outcome *outcome);

size_t suite_count(const Suite *suite, CaseResult result);
size_t suite_count_failures(const Suite *suite);
// The renderer and driver version, as references record them; NULL without a context. The caller
// frees it.
char *suite_renderer(const Suite *suite);

const char *case_result_name(CaseResult result);

static inline bool case_failed(const TestCase *test) {
    return test->result > CASE_UPDATED;
}
