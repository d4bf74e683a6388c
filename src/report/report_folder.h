// The folder of a report. It keeps a list of the files written to it, so that the next run can
// remove those and nothing else. A link where one of them goes is replaced, never followed.
#pragma once

#include "base/input_set.h"

#define REPORT_PAGE "index.html"

// Both are borrowed.
typedef struct {
    const char *path; // NULL for no report
    InputSet *inputs;
} ReportFolder;

// CI services leave hidden files out of an upload, and refuse names that Windows cannot have. This
// gives a relative path that they take, and that no other name gives. The caller frees it.
char *report_folder_safe_name(const char *name);

// Removes what earlier runs wrote, unless it has changed since or is an input of this one. False,
// with an error and nothing removed, when the page would replace an input.
bool report_folder_clear(const ReportFolder *folder, Diagnostics *diagnostics);
// `writer` is the scene that the file is about, or NULL. Thread-safe.
bool report_folder_write(const ReportFolder *folder, const char *relative, const Buffer *contents,
                         const char *writer, Diagnostics *diagnostics);
