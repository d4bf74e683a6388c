#include "base/input.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/path.h"
#include "base/suggest.h"

typedef struct {
    uint64_t device, inode;
} FileId;

static bool file_identify(const char *path, FileId *id) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return false;
    }
    *id = (FileId){status.st_dev, status.st_ino};
    return true;
}

static bool same_id(FileId a, FileId b) {
    return a.device == b.device && a.inode == b.inode;
}

bool file_is_same(const char *a, const char *b) {
    FileId a_id;
    FileId b_id;
    return file_identify(a, &a_id) && file_identify(b, &b_id) && same_id(a_id, b_id);
}

bool file_exists(const char *path) {
    return access(path, F_OK) == 0 || (errno != ENOENT && errno != ENOTDIR);
}

bool file_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool file_is_within(const char *folder, const char *relative) {
    char *path = path_join(folder, relative);
    char *top = realpath(folder, NULL);
    char *real = realpath(path, NULL);
    char *prefix = top ? path_join(top, "") : NULL;
    bool within =
        relative[0] != '/' && prefix && real && strncmp(real, prefix, strlen(prefix)) == 0;
    free(prefix);
    free(real);
    free(top);
    free(path);
    return within;
}

bool file_is_regular(const char *path) {
    struct stat status;
    return !path_is_standard_stream(path) && stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

char *file_follow_links(const char *path) {
    enum { MAX_LINK_HOPS = 40 };
    char *target = string_copy(path);
    for (int hop = 0; hop < MAX_LINK_HOPS; hop++) {
        char link[PATH_MAX];
        ssize_t length = readlink(target, link, sizeof link - 1);
        if (length < 0) {
            return target;
        }
        link[length] = '\0';
        char *folder = path_folder(target);
        free(target);
        target = path_join(folder, link);
        free(folder);
    }
    free(target);
    return NULL;
}

bool descriptor_may_retry(int descriptor, short events) {
    if (errno == EAGAIN) {
        return poll(&(struct pollfd){.fd = descriptor, .events = events}, 1, -1) >= 0 ||
               errno == EINTR;
    }
    return errno == EINTR;
}

static bool fail_too_large(size_t limit, Buffer *why) {
    return fail(why, "the file is larger than the limit of %zu MiB", limit / MIB);
}

bool descriptor_read(int descriptor, size_t limit, Buffer *contents, Buffer *why) {
    struct stat status;
    if (fstat(descriptor, &status) != 0) {
        return fail_errno(why, errno);
    }
    if (S_ISDIR(status.st_mode)) {
        return fail(why, "it is a folder, not a file");
    }
    if ((uint64_t)status.st_size > limit) {
        return fail_too_large(limit, why);
    }
    // The spare byte lets the read that finds the end happen without growing the buffer.
    buffer_extend(contents, (size_t)status.st_size + 1);
    size_t filled = 0;
    for (;;) {
        if (filled == contents->size) {
            buffer_extend(contents, MIB / 16);
        }
        ssize_t count = read(descriptor, contents->data + filled, contents->size - filled);
        if (count == 0) {
            buffer_truncate(contents, filled);
            return true;
        }
        if (count < 0 && !descriptor_may_retry(descriptor, POLLIN)) {
            return fail_errno(why, errno);
        }
        filled += (size_t)MAX(count, 0);
        if (filled > limit) {
            return fail_too_large(limit, why);
        }
    }
}

static bool read_path(const char *path, int flags, size_t limit, Buffer *contents, Buffer *why) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | flags);
    if (descriptor < 0) {
        return fail_errno(why, errno);
    }
    bool ok = descriptor_read(descriptor, limit, contents, why);
    close(descriptor);
    return ok;
}

bool file_read(const char *path, Buffer *contents, Buffer *why) {
    return path_is_standard_stream(path)
               ? descriptor_read(STDIN_FILENO, MAX_FILE_SIZE, contents, why)
               : read_path(path, 0, MAX_FILE_SIZE, contents, why);
}

bool file_read_regular(const char *path, Buffer *contents, Buffer *why) {
    return file_read_up_to(path, MAX_FILE_SIZE, contents, why);
}

bool file_read_up_to(const char *path, size_t limit, Buffer *contents, Buffer *why) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)) {
        const char *other = S_ISSOCK(status.st_mode) ? "socket" : "device";
        return fail(why, "it is a %s, not a file", S_ISFIFO(status.st_mode) ? "pipe" : other);
    }
    return read_path(path, O_NONBLOCK, limit, contents, why);
}

void held_file_finish(HeldFile *file) {
    buffer_finish(&file->why);
    buffer_finish(&file->contents);
    file->is_read = false;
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
    DIR *folder = opendir(path);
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
    bool known = stat(path, &status) == 0;
    bool ok = true;
    if (known && S_ISDIR(status.st_mode)) {
        FileId id = {status.st_dev, status.st_ino};
        if (!is_ancestor(walk, id)) {
            array_push(&walk->ancestors, id);
            ok = visit_entries(walk, path, relative);
            walk->ancestors.count--;
        }
    } else if (is_included(walk, relative) && (!known || S_ISREG(status.st_mode))) {
        // A broken link is listed, so that reading it fails visibly.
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
                 .usual = usual,
                 .filter = filter ? *filter : unfiltered,
                 .found = found,
                 .why = why};
    bool ok = visit(&walk, "");
    array_finish(&walk.ancestors);
    if (found->count > 1) {
        qsort(found->items, found->count, sizeof *found->items, compare_strings);
    }
    return ok;
}

char *folder_nearest_name(const char *path) {
    char *parent = path_folder(path);
    DIR *folder = opendir(parent[0] ? parent : ".");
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

char *file_find_in_any_case(const char *path) {
    if (!*path || file_exists(path)) {
        return string_copy(path);
    }
    const char *name = path_base_name(path);
    char *written = string_copy_prefix(path, (size_t)(name - path) - (name > path + 1));
    char *parent = strlen(path) < PATH_MAX ? file_find_in_any_case(written) : NULL;
    DIR *folder = parent ? opendir(*parent ? parent : ".") : NULL;
    char *found = NULL;
    for (struct dirent *entry; folder && (entry = readdir(folder));) {
        // The lowest of several, so that the folder's own order has no say.
        if (strcasecmp(entry->d_name, name) == 0 &&
            (!found || strcmp(entry->d_name, path_base_name(found)) < 0)) {
            free(found);
            found = path_join(parent, entry->d_name);
        }
    }
    if (folder) {
        closedir(folder);
    }
    free(parent);
    free(written);
    return found;
}
