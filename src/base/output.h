// Writing files so that a failure or a kill leaves the earlier contents whole. Thread-safe.
#pragma once

#include "base/diagnostics.h"

// Writes a temporary file and renames it over `path`. Standard output ("-"), a pipe and a device
// are written in place; a link is written through. Failure is reported as STATUS_WRITE_FAILED.
bool output_write(const char *path, const Buffer *contents, Diagnostics *diagnostics);
// The same, after making the folders that lead to `path`.
bool output_write_with_folders(const char *path, const Buffer *contents, Diagnostics *diagnostics);

// Whether `path` would be written in place.
bool output_is_stream(const char *path);
// Whether one output would replace the other, or mix with it on standard output.
bool outputs_collide(const char *a, const char *b);
// False, with an error, when writing `output` would replace `input`.
bool output_spares(const char *output, const char *input, Diagnostics *diagnostics);

// Removes the temporary files being written and blocks every later write for good. For a process
// that is about to die; call it from a thread, not from a signal handler.
void output_abandon(void);
