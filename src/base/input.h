// The one place where input files are opened, and so where base/roots.h takes effect. On failure
// `why` gets the cause, without the path.
#pragma once

#include "base/array.h"
#include "base/buffer.h"

#define MAX_FILE_SIZE (512 * MIB)

// However their paths are spelled.
bool file_is_same(const char *a, const char *b);
// False only when it is certain that nothing is there, so never outside the roots.
bool file_exists(const char *path);
bool file_is_folder(const char *path);
// Whether `relative` leads to something below `folder`, after every link and "..".
bool file_is_within(const char *folder, const char *relative);
// So that it can be read twice. "-" is not.
bool file_is_regular(const char *path);
// Where `path` leads, even if no file is there yet. NULL for a loop of links. The caller frees it.
char *file_follow_links(const char *path);

// An absolute path without links, as far as it exists. The caller frees it.
char *file_resolve(const char *path);

// From now on, keeps the path of every file that is read or looked for. Thread-safe, as is the
// next.
void input_log_start(void);
// For a file that is wanted, though it is not read this time.
void input_log_add(const char *path);
// Adds each path that was kept, once, and forgets them.
void input_log_take(StringArray *paths);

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

// Up to `size` bytes from the start of a regular file; none if it cannot be read.
void file_peek(const char *path, size_t size, Buffer *start);
bool file_peek_finds(const char *path, size_t size, const char *text);

// As file_read_regular(), for what an earlier run left in an output folder, in a root or not.
bool file_read_back(const char *path, Buffer *contents, Buffer *why);

// A file that was read ahead of its use, or why it could not be. Zeroed is not read.
typedef struct {
    bool is_read;
    Buffer contents, why;
} HeldFile;

void held_file_finish(HeldFile *file);
