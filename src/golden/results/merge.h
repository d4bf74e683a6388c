// One suite from the reports of its shards. They come from other jobs, so nothing in them is
// trusted: the results are checked, the images are decoded, and no script is copied.
#pragma once

#include "golden/suite.h"

typedef struct {
    Suite *suite;
    const char **folders;         // where each case came from
    bool (*had)[ARTIFACT_PIXELS]; // which images it had there
} Merge;

// Fills the suite, whose `inputs`, `report` and `attachments` are set. Finish both either way.
bool merge_init(Merge *merge, const StringArray *folders, Diagnostics *diagnostics);
// Brings a case's images into the new report. Thread-safe for different indices.
void merge_copy_images(const Merge *merge, size_t index, Outcome *outcome);
void merge_finish(Merge *merge);
