// Preloaded to break the write of a temporary output halfway. FAULT says how: "full" fails it, and
// a number sends that signal and waits to die. FAULT_AFTER lets that many writes succeed first.
#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool is_temporary_output(int descriptor) {
    char path[64];
    char file[PATH_MAX] = "";
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    return readlink(path, file, sizeof file - 1) > 0 && strstr(file, "/.blendrender-");
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's names are reserved
ssize_t write(int descriptor, const void *data, size_t size) {
    static atomic_long writes;
    const char *fault = getenv("FAULT");
    const char *spared = getenv("FAULT_AFTER");
    if (!fault || !is_temporary_output(descriptor) ||
        writes++ < (spared ? strtol(spared, NULL, 10) : 0)) {
        return syscall(SYS_write, descriptor, data, size);
    }
    syscall(SYS_write, descriptor, data, size / 2);
    if (strcmp(fault, "full") != 0) {
        kill(getpid(), (int)strtol(fault, NULL, 10));
        sleep(60);
    }
    errno = ENOSPC;
    return -1;
}
