#include "base/input.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/interner.h"
#include "base/path.h"
#include "base/roots.h"

bool file_is_same(const char *a, const char *b) {
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool file_exists(const char *path) {
    return !roots_allow(path) || access(path, F_OK) == 0 || (errno != ENOENT && errno != ENOTDIR);
}

bool file_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool file_is_within(const char *folder, const char *relative) {
    char *path = path_join(folder, relative);
    char *top = realpath(folder, NULL);
    char *real = realpath(path, NULL);
    bool within = relative[0] != '/' && top && real && path_is_at_or_below(real, top);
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

char *file_resolve(const char *path) {
    char *real = realpath(*path ? path : ".", NULL);
    char *target = real ? NULL : file_follow_links(path);
    if (!target || !*path) {
        free(target);
        return real ? real : string_copy(path);
    }
    char *folder = path_folder(target);
    const char *name = path_base_name(target);
    size_t length = strlen(folder);
    folder[length > 1 ? length - 1 : length] = '\0';
    char *parent = file_resolve(folder);
    if (strcmp(name, "..") == 0) {
        real = string_copy_prefix(parent, (size_t)MAX(path_base_name(parent) - parent - 1, 1));
    } else {
        real = !*name || strcmp(name, ".") == 0 ? string_copy(parent) : path_join(parent, name);
    }
    free(parent);
    free(folder);
    free(target);
    return real;
}

static struct {
    pthread_mutex_t lock;
    bool is_on;
    Interner paths;
} input_log = {.lock = PTHREAD_MUTEX_INITIALIZER};

void input_log_start(void) {
    input_log.is_on = true;
}

void input_log_add(const char *path) {
    if (input_log.is_on) {
        pthread_mutex_lock(&input_log.lock);
        interner_add(&input_log.paths, path, strlen(path));
        pthread_mutex_unlock(&input_log.lock);
    }
}

void input_log_take(StringArray *paths) {
    pthread_mutex_lock(&input_log.lock);
    for (size_t i = 0; i < input_log.paths.key_ends.count; i++) {
        size_t size;
        const char *path = interner_key(&input_log.paths, i, &size);
        array_push(paths, string_copy_prefix(path, size));
    }
    interner_finish(&input_log.paths);
    pthread_mutex_unlock(&input_log.lock);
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

static bool may_read(const char *path, Buffer *why) {
    input_log_add(path);
    return roots_allow(path) || fail(why, OUTSIDE_THE_ROOTS);
}

bool file_read(const char *path, Buffer *contents, Buffer *why) {
    return path_is_standard_stream(path)
               ? descriptor_read(STDIN_FILENO, MAX_FILE_SIZE, contents, why)
               : may_read(path, why) && read_path(path, 0, MAX_FILE_SIZE, contents, why);
}

static bool read_regular(const char *path, size_t limit, Buffer *contents, Buffer *why) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)) {
        const char *other = S_ISSOCK(status.st_mode) ? "socket" : "device";
        return fail(why, "it is a %s, not a file", S_ISFIFO(status.st_mode) ? "pipe" : other);
    }
    return read_path(path, O_NONBLOCK, limit, contents, why);
}

bool file_read_regular(const char *path, Buffer *contents, Buffer *why) {
    return file_read_up_to(path, MAX_FILE_SIZE, contents, why);
}

bool file_read_up_to(const char *path, size_t limit, Buffer *contents, Buffer *why) {
    return may_read(path, why) && read_regular(path, limit, contents, why);
}

void file_peek(const char *path, size_t size, Buffer *start) {
    struct stat status;
    bool is_regular = roots_allow(path) && stat(path, &status) == 0 && S_ISREG(status.st_mode);
    int descriptor = is_regular ? open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : -1;
    size = descriptor < 0 ? 0 : MIN(size, (size_t)status.st_size);
    buffer_truncate(start, 0);
    char *room = buffer_extend(start, size);
    if (descriptor >= 0) {
        ssize_t count = read(descriptor, room, size);
        buffer_truncate(start, (size_t)MAX(count, 0));
        close(descriptor);
    }
}

bool file_peek_finds(const char *path, size_t size, const char *text) {
    Buffer start = {0};
    file_peek(path, size, &start);
    bool found = memmem(start.data, start.size, text, strlen(text));
    buffer_finish(&start);
    return found;
}

bool file_read_back(const char *path, Buffer *contents, Buffer *why) {
    return read_regular(path, MAX_FILE_SIZE, contents, why);
}

void held_file_finish(HeldFile *file) {
    buffer_finish(&file->why);
    buffer_finish(&file->contents);
    file->is_read = false;
}
