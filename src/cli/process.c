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

static void watch_signals(void) {
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    static sigset_t watched;
    sigemptyset(&watched);
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        struct sigaction inherited;
        if (sigaction(endings[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN) {
            sigaddset(&watched, endings[i]);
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
