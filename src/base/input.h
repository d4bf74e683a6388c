// Reading files and folders. On failure `why` gets the cause, without the path.
#pragma once

#include "base/array.h"
#include "base/buffer.h"

#define MAX_FILE_SIZE (512 * MIB)

// However their paths are spelled.
bool file_is_same(const char *a, const char *b);
// False only when it is certain that nothing is there.
bool file_exists(const char *path);
bool file_is_folder(const char *path);

// Reads a whole file, pipe or device; "-" is standard input.
bool file_read(const char *path, Buffer *contents, Buffer *why);
// Refuses anything but a regular file, without blocking on it.
bool file_read_regular(const char *path, Buffer *contents, Buffer *why);

// Adds the paths, relative to `folder` and in byte order, of the files below it whose names end in
// `suffix`. Links are followed, except into a loop. Here `why` names the folder that failed.
bool folder_list(const char *folder, const char *suffix, StringArray *found, Buffer *why);
// The name of an entry beside `path` that it may be a misspelling of, or NULL. The caller frees it.
char *folder_nearest_name(const char *path);
