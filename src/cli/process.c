#include "cli/process.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "base/heap.h"
#include "base/output.h"
#include "base/threads.h"

static void *die_on_signal(void *signals) {
    int number = SIGTERM;
    sigwait(signals, &number);
    output_abandon();
    // Dying of the signal itself lets a calling shell or make stop too.
    (void)signal(number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, signals, NULL);
    (void)raise(number);
    _exit(128 + number);
}

// Those that end a process unless it catches them, and do not come from a fault in it.
static bool is_ending(int number) {
    static const int endings[] = {SIGINT,  SIGTERM,   SIGHUP,  SIGQUIT, SIGUSR1, SIGUSR2,  SIGALRM,
                                  SIGXCPU, SIGVTALRM, SIGPROF, SIGIO,   SIGPWR,  SIGSTKFLT};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        if (number == endings[i]) {
            return true;
        }
    }
    return number >= SIGRTMIN;
}

static void watch_signals(void) {
    static sigset_t watched;
    sigemptyset(&watched);
    for (int number = 1; number <= SIGRTMAX; number++) {
        // One that is ignored, or that a profiler has taken, is left alone.
        struct sigaction inherited;
        if (is_ending(number) && sigaction(number, NULL, &inherited) == 0 &&
            inherited.sa_handler == SIG_DFL) {
            sigaddset(&watched, number);
        }
    }
    pthread_sigmask(SIG_BLOCK, &watched, NULL);
    pthread_detach(thread_start(die_on_signal, &watched));
}

static void die_of_exhaustion(void) {
    output_abandon();
    (void)fputs("blendrender: error: out of memory; try a smaller size or scene, or a lower -j\n",
                stderr);
    _exit(STATUS_BAD_INPUT);
}

void process_prepare(void) {
    heap_tune();
    memory_set_exhausted_handler(die_of_exhaustion);
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    watch_signals();
}
