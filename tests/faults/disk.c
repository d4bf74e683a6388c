// Preloaded to break the write of a temporary output halfway. FAULT says how: "full" fails it,
// "kill" sends SIGKILL, and "interrupt" sends SIGINT and waits to die.
#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool is_temporary_output(int descriptor) {
    char link[64];
    char path[PATH_MAX] = "";
    (void)snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    return readlink(link, path, sizeof path - 1) > 0 && strstr(path, "/.blendrender-");
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's names are reserved
ssize_t write(int descriptor, const void *data, size_t size) {
    const char *fault = getenv("FAULT");
    if (!fault || !is_temporary_output(descriptor)) {
        return syscall(SYS_write, descriptor, data, size);
    }
    syscall(SYS_write, descriptor, data, size / 2);
    if (strcmp(fault, "full") != 0) {
        kill(getpid(), strcmp(fault, "kill") == 0 ? SIGKILL : SIGINT);
        sleep(60);
    }
    errno = ENOSPC;
    return -1;
}
