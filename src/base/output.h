// Writing files so that a failure or a kill leaves the earlier contents whole. Thread-safe.
#pragma once

#include "base/diagnostics.h"

// Writes a temporary file and renames it over `path`. Standard output ("-"), a pipe and a device
// are written in place; a link is written through. Failure is reported as STATUS_WRITE_FAILED.
bool output_write(const char *path, const Buffer *contents, Diagnostics *diagnostics);
// The same, for contents that come piece by piece. Nothing reaches `path` before the end, and
// nothing at all unless that says to `keep` it.
typedef struct Output Output;
Output *output_begin(const char *path);
void output_add(Output *output, const Buffer *piece);
bool output_end(Output *output, bool keep, Diagnostics *diagnostics);
// Makes the folders that lead to `path`.
bool output_make_folders(const char *path, Diagnostics *diagnostics);
// As output_write(), after making those.
bool output_write_with_folders(const char *path, const Buffer *contents, Diagnostics *diagnostics);

// Several files that replace the earlier ones together, or not at all. Each waits under a temporary
// name in `folder`, which is made if need be. NULL after an error.
typedef struct Staged Staged;
Staged *output_stage(const char *folder, const char *path, const Buffer *contents,
                     Diagnostics *diagnostics);
// Renames them in order, or without `keep` removes them, and frees them. A signal waits for all.
bool output_commit(Staged *const *files, size_t count, bool keep, Diagnostics *diagnostics);

// Removes a link at `path`, and any on the way there that leads out of `folder`, so that a write
// lands in that folder. `path` starts with `folder`.
void output_cut_links(const char *folder, const char *path);
// Call it before writing `path`, which is in the output folder `folder`, or in its own if that is
// NULL. Only where there are roots, it cuts links and refuses a folder that a link takes out of
// them.
bool output_confine(const char *folder, const char *path, Diagnostics *diagnostics);

// Removes a file, and the folders below `folder` that this leaves empty. Failure sets errno.
bool output_remove(const char *folder, const char *path);
void output_to_standard_error(const Buffer *text);

// Writes all of it. Returns 0 or an errno value.
int descriptor_write(int descriptor, const Buffer *contents);

// Whether `path` would be written in place.
bool output_is_stream(const char *path);
// Whether one output would replace the other, or mix with it on standard output.
bool outputs_collide(const char *a, const char *b);
// Removes the temporary files being written and blocks every later write for good. For a process
// that is about to die; call it from a thread, not from a signal handler.
void output_abandon(void);
