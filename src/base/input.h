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
// Whether `relative` leads to something below `folder`, after every link and "..".
bool file_is_within(const char *folder, const char *relative);
// So that it can be read twice. "-" is not.
bool file_is_regular(const char *path);
// Where `path` leads, even if no file is there yet. NULL for a loop of links. The caller frees it.
char *file_follow_links(const char *path);

// After a read or write has failed: whether to try again. A descriptor that another process has
// made non-blocking is waited for, until it has the poll() `events`.
bool descriptor_may_retry(int descriptor, short events);

bool descriptor_read(int descriptor, size_t limit, Buffer *contents, Buffer *why);
// Reads a whole file, pipe or device; "-" is standard input.
bool file_read(const char *path, Buffer *contents, Buffer *why);
// Refuses anything but a regular file, without blocking on it.
bool file_read_regular(const char *path, Buffer *contents, Buffer *why);
// The same, with another limit than MAX_FILE_SIZE.
bool file_read_up_to(const char *path, size_t limit, Buffer *contents, Buffer *why);

// A file that was read ahead of its use, or why it could not be. Zeroed is not read.
typedef struct {
    bool is_read;
    Buffer contents, why;
} HeldFile;

void held_file_finish(HeldFile *file);

// The path that exists and differs from `path` only in letter case, or NULL. The caller frees it.
char *file_find_in_any_case(const char *path);

// Globs. One without a slash is for a name, and one with a slash for the whole path below the
// folder. An excluded folder is not entered.
typedef struct {
    StringArray included, excluded;
} FileFilter;

// Adds the paths, relative to `folder` and in byte order, of the files below it that pass `filter`.
// Where that is NULL or includes nothing, they are those that the glob `usual` matches. Links are
// followed, except into a loop. Here `why` names the folder that failed.
bool folder_list(const char *folder, const FileFilter *filter, const char *usual,
                 StringArray *found, Buffer *why);
// The name of an entry beside `path` that it may be a misspelling of, or NULL. The caller frees it.
char *folder_nearest_name(const char *path);
