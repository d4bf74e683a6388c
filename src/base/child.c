#include "base/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/input.h"
#include "base/output.h"
#include "base/path.h"

static char *find_helper(const char *name) {
    char *self = realpath("/proc/self/exe", NULL);
    char *folder = path_folder(self ? self : INSTALLED_PROGRAM);
    char *path = path_join(folder, name);
    if (access(path, F_OK) != 0) {
        free(path);
        path = string_printf("%s%s/%s", folder, HELPERS_FROM_PROGRAM, name);
    }
    free(folder);
    free(self);
    return path;
}

// Returns 0 or an errno value.
static int spawn_and_wait(char *path, int input, int output, int errors) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
    // Our threads block the signals that its limits are enforced with.
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    pid_t child;
    int error = posix_spawn(&child, path, &actions, &attributes, (char *[]){path, NULL}, environ);
    while (error == 0 && waitpid(child, NULL, 0) < 0 && errno == EINTR) {
    }
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

// The loader's complaint, most likely of a library that is missing.
static void explain_silence(const char *path, int errors, Buffer *why) {
    char text[512] = "";
    (void)!pread(errors, text, sizeof text - 1, 0);
    fail(why, "'%s' did not start%s%.*s", path, *text ? ": " : "", (int)strcspn(text, "\n"), text);
}

// Files in memory stand in for pipes, so that neither side waits for the other.
bool child_run(const char *name, const Buffer *input, Buffer *output, Buffer *why) {
    char *path = find_helper(name);
    int to_child = memfd_create("input", MFD_CLOEXEC);
    int from_child = memfd_create("output", MFD_CLOEXEC);
    int errors = memfd_create("errors", MFD_CLOEXEC);
    int error =
        to_child < 0 || from_child < 0 || errors < 0 ? errno : descriptor_write(to_child, input);
    if (error == 0) {
        lseek(to_child, 0, SEEK_SET);
        error = spawn_and_wait(path, to_child, from_child, errors);
    }
    if (error != 0) {
        fail(why, "cannot run '%s': ", path);
        fail_errno(why, error);
    }
    bool started = error == 0 && lseek(from_child, 0, SEEK_END) > 0;
    if (error == 0 && !started) {
        explain_silence(path, errors, why);
    }
    bool ok = started && lseek(from_child, 1, SEEK_SET) == 1 &&
              descriptor_read(from_child, SIZE_MAX, output, why);
    close(errors);
    close(from_child);
    close(to_child);
    free(path);
    return ok;
}
