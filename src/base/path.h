// Paths as text. Results of type `char *` are the caller's to free.
#pragma once

#include <stdbool.h>

enum { MAX_LINK_HOPS = 40 };

// "-", which stands for standard input or output.
bool path_is_standard_stream(const char *path);
// For two resolved paths. An empty one is "/".
bool path_is_at_or_below(const char *path, const char *folder);
// What follows the last slash.
const char *path_base_name(const char *path);
// From the base name's last dot on, or the empty string at the path's end.
const char *path_extension(const char *path);
// What precedes the base name, with its slash; empty for a bare name.
char *path_folder(const char *path);
// An absolute `name`, or an empty `folder`, gives `name`.
char *path_join(const char *folder, const char *name);
char *path_without_extension(const char *path);
// The way from a folder to a file. Both are resolved.
char *path_from(const char *folder, const char *path);
