// Writing files so that a failure or a kill leaves the earlier contents whole. Thread-safe.
#pragma once

#include "base/diagnostics.h"

// Writes a temporary file and renames it over `path`. Standard output ("-"), a pipe and a device
// are written in place; a link is written through. Failure is reported as STATUS_WRITE_FAILED.
bool output_write(const char *path, const Buffer *contents, Diagnostics *diagnostics);
// The same, after making the folders that lead to `path`.
bool output_write_with_folders(const char *path, const Buffer *contents, Diagnostics *diagnostics);

// Adds to the end of a file, which is made with its folders if need be.
bool output_append(const char *path, const Buffer *contents, Diagnostics *diagnostics);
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
