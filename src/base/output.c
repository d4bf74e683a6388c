#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/input.h"
#include "base/path.h"
#include "base/roots.h"

typedef struct Temporary {
    char *path;
    struct Temporary *next, **link; // the latter is what points to it
} Temporary;

// Held around creating and renaming, so the list always names the files that exist. Nothing
// allocates under it, because running out of memory calls output_abandon().
static pthread_mutex_t temporaries_lock = PTHREAD_MUTEX_INITIALIZER;
static Temporary *temporaries;

// The functions below return 0 or an errno value.

int descriptor_write(int descriptor, const Buffer *contents) {
    for (size_t done = 0; done < contents->size;) {
        ssize_t count = write(descriptor, contents->data + done, contents->size - done);
        if (count < 0 && !descriptor_may_retry(descriptor, POLLOUT)) {
            return errno;
        }
        done += (size_t)MAX(count, 0);
    }
    return 0;
}

static int write_and_close(int descriptor, const Buffer *contents) {
    int error = descriptor_write(descriptor, contents);
    // Network file systems report a full disk only here.
    return close(descriptor) != 0 && error == 0 ? errno : error;
}

static int write_in_place(const char *path, const Buffer *contents) {
    if (path_is_standard_stream(path)) {
        return descriptor_write(STDOUT_FILENO, contents);
    }
    int descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC | O_NOCTTY);
    return descriptor < 0 ? errno : write_and_close(descriptor, contents);
}

static int create_temporary(Temporary *temporary, const char *target, int *descriptor) {
    static unsigned serial;
    int folder_length = (int)(path_base_name(target) - target);
    size_t size = (size_t)folder_length + sizeof ".blendrender-2147483647-4294967295.tmp";
    int error = EEXIST;
    temporary->path = memory_allocate(size, 1);
    pthread_mutex_lock(&temporaries_lock);
    // A name can be taken by a shard with the same process ID on another machine.
    while (error == EEXIST) {
        (void)snprintf(temporary->path, size, "%.*s.blendrender-%d-%u.tmp", folder_length, target,
                       (int)getpid(), serial++);
        *descriptor = open(temporary->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        error = *descriptor < 0 ? errno : 0;
    }
    if (error == 0) {
        temporary->next = temporaries;
        temporary->link = &temporaries;
        if (temporaries) {
            temporaries->link = &temporary->next;
        }
        temporaries = temporary;
    }
    pthread_mutex_unlock(&temporaries_lock);
    return error;
}

// Renames the file into place, or removes it after an `error`. The caller holds the lock.
static int settle_temporary(Temporary *temporary, const char *target, int error) {
    if (error == 0 && rename(temporary->path, target) != 0) {
        error = errno;
    }
    if (error != 0) {
        unlink(temporary->path);
    }
    *temporary->link = temporary->next;
    if (temporary->next) {
        temporary->next->link = temporary->link;
    }
    return error;
}

static int make_folders(const char *path) {
    char *folder = path_folder(path);
    int error = 0;
    if (folder[0] != '\0' && !file_is_folder(folder)) {
        for (char *slash = strchr(folder + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
            *slash = '\0';
            if (mkdir(folder, 0777) != 0 && errno != EEXIST && error == 0) {
                error = errno;
            }
            *slash = '/';
        }
    }
    free(folder);
    return error;
}

static bool report(const char *path, int error, Diagnostics *diagnostics) {
    if (error != 0) {
        Buffer why = {0};
        fail_errno(&why, error);
        diagnostics_error(diagnostics, STATUS_WRITE_FAILED,
                          path_is_standard_stream(path) ? "standard output" : path,
                          "cannot write: %s", buffer_text(&why));
        buffer_finish(&why);
    }
    return error == 0;
}

// Renaming over the file behind an open descriptor would cut the caller off.
static bool names_descriptor(const char *path) {
    static const char *const descriptor_names[] = {"/dev/stdout", "/dev/stderr", "/dev/fd/",
                                                   "/proc/self/fd/"};
    for (size_t i = 0; i < COUNT_OF(descriptor_names); i++) {
        if (strncmp(path, descriptor_names[i], strlen(descriptor_names[i])) == 0) {
            return true;
        }
    }
    return path_is_standard_stream(path);
}

bool output_is_stream(const char *path) {
    struct stat status;
    return names_descriptor(path) ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

void output_cut_links(const char *folder, const char *path) {
    const char *relative = path + strlen(folder);
    relative += strspn(relative, "/");
    for (const char *end = relative; *end;) {
        end = strchrnul(end + 1, '/');
        char *step = string_copy_prefix(path, (size_t)(end - path));
        struct stat status;
        if (lstat(step, &status) == 0 && S_ISLNK(status.st_mode) &&
            (!*end || !file_is_within(folder, step + (relative - path)))) {
            unlink(step);
        }
        free(step);
    }
}

bool output_confine(const char *folder, const char *path, Diagnostics *diagnostics) {
    if (!roots_are_set() || names_descriptor(path)) {
        return true;
    }
    char *top = folder ? string_copy(folder) : path_folder(path);
    bool ok = !roots_are_left_by_link(top) ||
              diagnostics_error(diagnostics, STATUS_BAD_INPUT, path,
                                "a link leads its folder outside the folders of --root");
    if (ok) {
        output_cut_links(top, path);
    }
    free(top);
    return ok;
}

struct Output {
    const char *path;
    char *target; // NULL for a stream, whose contents are held
    Buffer held;
    Temporary temporary;
    int descriptor, error;
};

Output *output_begin(const char *path) {
    Output *output = memory_zeroed(1, sizeof *output);
    output->path = path;
    output->descriptor = -1;
    if (output_is_stream(path)) {
        return output;
    }
    output->target = file_follow_links(path);
    output->error = output->target
                        ? create_temporary(&output->temporary, output->target, &output->descriptor)
                        : ELOOP;
    struct stat earlier;
    if (output->target && output->error == 0 && stat(output->target, &earlier) == 0) {
        fchmod(output->descriptor, earlier.st_mode & 0777);
    }
    return output;
}

void output_add(Output *output, const Buffer *piece) {
    if (output->error == 0 && output->target) {
        output->error = descriptor_write(output->descriptor, piece);
    } else if (output->error == 0) {
        buffer_append(&output->held, piece->data, piece->size);
    }
}

bool output_end(Output *output, bool keep, Diagnostics *diagnostics) {
    int error = output->error;
    if (output->descriptor >= 0) {
        int closing = write_and_close(output->descriptor, &(Buffer){0});
        error = error != 0 ? error : closing;
        pthread_mutex_lock(&temporaries_lock);
        error = settle_temporary(&output->temporary, output->target, keep ? error : ECANCELED);
        pthread_mutex_unlock(&temporaries_lock);
    } else if (error == 0 && keep) {
        error = write_in_place(output->path, &output->held);
    }
    bool ok = keep && report(output->path, error, diagnostics);
    buffer_finish(&output->held);
    free(output->temporary.path);
    free(output->target);
    free(output);
    return ok;
}

bool output_write(const char *path, const Buffer *contents, Diagnostics *diagnostics) {
    Output *output = output_begin(path);
    output_add(output, contents);
    return output_end(output, true, diagnostics);
}

bool output_make_folders(const char *path, Diagnostics *diagnostics) {
    return report(path, make_folders(path), diagnostics);
}

bool output_write_with_folders(const char *path, const Buffer *contents, Diagnostics *diagnostics) {
    return output_make_folders(path, diagnostics) && output_write(path, contents, diagnostics);
}

struct Staged {
    char *target;
    Temporary temporary;
};

static void staged_destroy(Staged *staged) {
    free(staged->temporary.path);
    free(staged->target);
    free(staged);
}

Staged *output_stage(const char *folder, const char *path, const Buffer *contents,
                     Diagnostics *diagnostics) {
    Staged *staged = memory_zeroed(1, sizeof *staged);
    staged->target = string_copy(path);
    char *beside = path_join(folder, "temporary");
    int descriptor = -1;
    int error = make_folders(beside);
    error = error != 0 ? error : create_temporary(&staged->temporary, beside, &descriptor);
    free(beside);
    if (error != 0) {
        staged_destroy(staged);
    } else if ((error = write_and_close(descriptor, contents)) != 0) {
        output_commit(&staged, 1, false, diagnostics);
    }
    return report(path, error, diagnostics) ? staged : NULL;
}

bool output_commit(Staged *const *files, size_t count, bool keep, Diagnostics *diagnostics) {
    // What may still fail for want of space or of a name is done before the first rename.
    for (size_t i = 0; keep && i < count; i++) {
        int error = make_folders(files[i]->target);
        struct stat status;
        if (error == 0 && lstat(files[i]->target, &status) != 0) {
            error = errno == ENOENT ? 0 : errno;
        } else if (error == 0 && S_ISDIR(status.st_mode)) {
            error = EISDIR;
        }
        keep = report(files[i]->target, error, diagnostics);
    }
    int error = keep ? 0 : ECANCELED;
    size_t done = 0;
    pthread_mutex_lock(&temporaries_lock);
    for (size_t i = 0; i < count; i++) {
        error = settle_temporary(&files[i]->temporary, files[i]->target, error);
        done += error == 0;
    }
    pthread_mutex_unlock(&temporaries_lock);
    keep = keep && (done == count || report(files[done]->target, error, diagnostics));
    for (size_t i = 0; i < count; i++) {
        staged_destroy(files[i]);
    }
    return keep;
}

bool outputs_collide(const char *a, const char *b) {
    if (output_is_stream(a) || output_is_stream(b)) {
        return path_is_standard_stream(a) && path_is_standard_stream(b);
    }
    // They need not exist yet, so their folders are compared.
    char *folders[] = {path_folder(a), path_folder(b)};
    bool same_folder = file_is_same(*folders[0] ? folders[0] : ".", *folders[1] ? folders[1] : ".");
    free(folders[0]);
    free(folders[1]);
    return file_is_same(a, b) || (same_folder && strcmp(path_base_name(a), path_base_name(b)) == 0);
}

bool output_remove(const char *folder, const char *path) {
    if (unlink(path) != 0) {
        return false;
    }
    char *rest = string_copy(path);
    bool removed = true;
    for (char *slash; removed && (slash = strrchr(rest, '/')) && slash > rest + strlen(folder);) {
        *slash = '\0';
        removed = rmdir(rest) == 0;
    }
    free(rest);
    return true;
}

void output_to_standard_error(const Buffer *text) {
    (void)descriptor_write(STDERR_FILENO, text);
}

void output_abandon(void) {
    pthread_mutex_lock(&temporaries_lock);
    for (const Temporary *temporary = temporaries; temporary; temporary = temporary->next) {
        unlink(temporary->path);
    }
}
