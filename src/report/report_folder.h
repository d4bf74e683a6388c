// The folder of a report. Its files wait under temporary names until the run is over, so an earlier
// report stays whole until then. It keeps a list of them, so that the next run can remove those and
// nothing else. A link where one of them goes is replaced, never followed.
#pragma once

#include "base/input_set.h"

#define REPORT_PAGE "index.html"

// Set the first two, which are borrowed.
typedef struct {
    const char *path; // NULL for no report
    InputSet *inputs;
    struct Draft *draft; // between opening and closing
} ReportFolder;

// CI services leave hidden files out of an upload, and refuse names that Windows cannot have. This
// gives a relative path that they take, and that no other name gives. The caller frees it.
char *report_folder_safe_name(const char *name);

// False, with an error, when the page would replace an input. Otherwise the caller must close it.
bool report_folder_open(ReportFolder *folder, Diagnostics *diagnostics);

typedef enum {
    RUN_SUCCEEDED,  // so what earlier runs wrote is removed, unless it has changed or is an input
    RUN_HAD_ERRORS, // so that is only replaced
    RUN_WAS_VOID,   // so an earlier report stays as it is
} RunVerdict;

// Puts the files in place with their page, and says whether it did. A NULL page drops them.
bool report_folder_close(ReportFolder *folder, const Buffer *page, RunVerdict verdict,
                         Diagnostics *diagnostics);
// `writer` is the scene that the file is about, or NULL. Thread-safe.
bool report_folder_write(const ReportFolder *folder, const char *relative, const Buffer *contents,
                         const char *writer, Diagnostics *diagnostics);
