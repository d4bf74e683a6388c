#include "base/isolate.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/output.h"
#include "base/stats.h"

enum { PIECE_SIZE = 1 << 16, LONGEST_WAIT = 60000 };

static void leave_unfinished(void) {
    _exit(1);
}

// False when the time ran out first.
static bool read_until(int descriptor, double deadline, Buffer *result) {
    for (;;) {
        double left = deadline - clock_seconds();
        if (left <= 0) {
            return false;
        }
        if (poll(&(struct pollfd){descriptor, POLLIN, 0}, 1,
                 (int)MIN(left * 1000 + 1, LONGEST_WAIT)) > 0) {
            size_t size = result->size;
            ssize_t count = read(descriptor, buffer_extend(result, PIECE_SIZE), PIECE_SIZE);
            buffer_truncate(result, size + (size_t)MAX(count, 0));
            if (count == 0) {
                return true;
            }
        }
    }
}

IsolateResult isolate_run(void (*work)(void *context, Buffer *result), void *context,
                          double seconds, Buffer *result, Buffer *why) {
    double deadline = clock_seconds() + seconds;
    int ends[2] = {-1, -1};
    (void)signal(SIGCHLD, SIG_DFL); // an ignored child leaves no status
    pid_t child = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        memory_set_exhausted_handler(leave_unfinished);
        work(context, result);
        _exit(descriptor_write(ends[1], result) != 0);
    }
    int status = child < 0 ? errno : 0;
    close(ends[1]);
    bool in_time = child < 0 || read_until(ends[0], deadline, result);
    close(ends[0]);
    if (child < 0) {
        fail_errno(why, status);
        return ISOLATE_FAILED;
    }
    if (!in_time) {
        kill(child, SIGKILL);
    }
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    if (in_time && status != 0) {
        fail(why, "%s", WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "out of memory");
        return ISOLATE_FAILED;
    }
    return in_time ? ISOLATE_DONE : ISOLATE_LATE;
}
