#include "base/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <utf8proc.h>

#include "base/input.h"
#include "base/path.h"
#include "base/roots.h"
#include "base/suggest.h"

typedef struct {
    uint64_t device, inode;
} FileId;

static bool same_id(FileId a, FileId b) {
    return a.device == b.device && a.inode == b.inode;
}

static DIR *open_folder(const char *path) {
    path = *path ? path : ".";
    return roots_allow(path) ? opendir(path) : NULL;
}

typedef struct {
    const char *root, *usual;
    FileFilter filter;
    ARRAY(FileId) ancestors;
    StringArray *found;
    Buffer *why;
} Walk;

static bool glob_matches(const char *glob, const char *relative) {
    bool from_top = strncmp(glob, "./", 2) == 0;
    char *pattern = string_copy(glob + (from_top ? 2 : 0));
    size_t length = strlen(pattern);
    pattern[length > 1 && pattern[length - 1] == '/' ? length - 1 : length] = '\0';
    // A * crosses slashes, so **/ needs help only to match no folder at all.
    char *any_folders = strstr(pattern, "**/");
    bool matches =
        fnmatch(pattern, from_top || strchr(pattern, '/') ? relative : path_base_name(relative),
                0) == 0;
    if (!matches && any_folders) {
        memmove(any_folders, any_folders + 3, strlen(any_folders + 3) + 1);
        matches = fnmatch(pattern, relative, 0) == 0;
    }
    free(pattern);
    return matches;
}

static bool any_matches(const StringArray *globs, const char *relative) {
    for (size_t i = 0; i < globs->count; i++) {
        if (glob_matches(globs->items[i], relative)) {
            return true;
        }
    }
    return false;
}

static bool is_included(const Walk *walk, const char *relative) {
    return walk->filter.included.count > 0
               ? any_matches(&walk->filter.included, relative)
               : fnmatch(walk->usual, path_base_name(relative), FNM_EXTMATCH) == 0;
}

static bool is_ancestor(const Walk *walk, FileId id) {
    for (size_t i = 0; i < walk->ancestors.count; i++) {
        if (same_id(walk->ancestors.items[i], id)) {
            return true;
        }
    }
    return false;
}

static bool visit(Walk *walk, const char *relative);

static bool visit_entries(Walk *walk, const char *path, const char *relative) {
    DIR *folder = open_folder(path);
    if (!folder) {
        int error = errno;
        fail(walk->why, "cannot list '%s': ", path);
        return fail_errno(walk->why, error);
    }
    bool ok = true;
    for (struct dirent *entry = readdir(folder); ok && entry; entry = readdir(folder)) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            char *child = path_join(relative, entry->d_name);
            ok = visit(walk, child);
            free(child);
        }
    }
    closedir(folder);
    return ok;
}

static bool visit(Walk *walk, const char *relative) {
    if (*relative && any_matches(&walk->filter.excluded, relative)) {
        return true;
    }
    char *path = path_join(walk->root, relative);
    struct stat status;
    bool allowed = roots_allow(path);
    bool known = allowed && stat(path, &status) == 0;
    bool ok = true;
    if (known && S_ISDIR(status.st_mode)) {
        FileId id = {status.st_dev, status.st_ino};
        if (!is_ancestor(walk, id)) {
            array_push(&walk->ancestors, id);
            ok = visit_entries(walk, path, relative);
            walk->ancestors.count--;
        }
    } else if (is_included(walk, relative) ? !known || S_ISREG(status.st_mode)
                                           : !allowed && !*path_extension(relative)) {
        // A broken link is listed, so that reading it fails visibly. So is one that leaves the
        // roots, if it may be a folder.
        array_push(walk->found, string_copy(relative));
    }
    free(path);
    return ok;
}

static int compare_strings(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

bool folder_list(const char *folder, const FileFilter *filter, const char *usual,
                 StringArray *found, Buffer *why) {
    const FileFilter unfiltered = {0};
    Walk walk = {.root = folder,
                 .usual = filter && filter->usual ? filter->usual : usual,
                 .filter = filter ? *filter : unfiltered,
                 .found = found,
                 .why = why};
    bool ok = roots_allow(folder) ? visit(&walk, "") : fail(why, OUTSIDE_THE_ROOTS);
    array_finish(&walk.ancestors);
    if (found->count > 1) {
        qsort(found->items, found->count, sizeof *found->items, compare_strings);
    }
    return ok;
}

char *folder_nearest_name(const char *path) {
    char *parent = path_folder(path);
    DIR *folder = open_folder(parent);
    free(parent);
    if (!folder) {
        return NULL;
    }
    Suggestion suggestion = {.typed = path_base_name(path)};
    char *nearest = NULL;
    for (struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        if (entry->d_name[0] != '.' && strcmp(entry->d_name, suggestion.typed) != 0 &&
            suggestion_offer(&suggestion, entry->d_name)) {
            free(nearest);
            nearest = string_copy(entry->d_name);
        }
    }
    closedir(folder);
    return nearest;
}

// macOS stores an accent apart from its letter, and other systems mostly do not.
static char *comparable_name(const char *name, bool any_case) {
    utf8proc_uint8_t *folded = NULL;
    utf8proc_map((const utf8proc_uint8_t *)name, 0, &folded,
                 UTF8PROC_NULLTERM | UTF8PROC_STABLE | UTF8PROC_DECOMPOSE |
                     (any_case ? UTF8PROC_CASEFOLD : 0));
    return folded ? (char *)folded : string_copy(name);
}

char *folder_find_alike(const char *path, bool any_case) {
    if (*path && !roots_allow(path)) {
        return NULL;
    }
    if (*path && !file_exists(path)) {
        input_log_add(path);
    }
    if (!*path || file_exists(path)) {
        return string_copy(path);
    }
    const char *name = path_base_name(path);
    char *written = string_copy_prefix(path, (size_t)(name - path) - (name > path + 1));
    char *parent = strlen(path) < PATH_MAX ? folder_find_alike(written, any_case) : NULL;
    DIR *folder = parent ? open_folder(parent) : NULL;
    char *wanted = comparable_name(name, any_case);
    char *found = NULL;
    for (struct dirent *entry; folder && (entry = readdir(folder));) {
        char *offered = comparable_name(entry->d_name, any_case);
        // The lowest of several, so that the folder's own order has no say.
        if ((any_case ? strcasecmp : strcmp)(offered, wanted) == 0 &&
            (!found || strcmp(entry->d_name, path_base_name(found)) < 0)) {
            free(found);
            found = path_join(parent, entry->d_name);
        }
        free(offered);
    }
    if (folder) {
        closedir(folder);
    }
    free(wanted);
    free(parent);
    free(written);
    return found;
}
