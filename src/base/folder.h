// Looking through folders, within base/roots.h.
#pragma once

#include "base/array.h"
#include "base/buffer.h"

// Globs. One without a slash is for a name, and one with a slash for the whole path below the
// folder. An excluded folder is not entered.
typedef struct {
    StringArray included, excluded;
    const char *usual; // in place of the one given to folder_list(), or NULL
} FileFilter;

// Adds the paths, relative to `folder` and in byte order, of the files below it that pass `filter`.
// Where that is NULL or includes nothing, they are those that the glob `usual` matches. Links are
// followed, except into a loop. `why` names the folder that failed.
bool folder_list(const char *folder, const FileFilter *filter, const char *usual,
                 StringArray *found, Buffer *why);
// The name of an entry beside `path` that it may be a misspelling of, or NULL. The caller frees it.
char *folder_nearest_name(const char *path);
// The path that exists and differs from `path` only in how its accents are composed and, with
// `any_case`, in letter case; or NULL. The caller frees it.
char *folder_find_alike(const char *path, bool any_case);
