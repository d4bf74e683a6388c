// What every helper starts with. Their libraries have only a C++ interface, and trust their input
// more than we do, so each runs in a process of its own, under limits.
#pragma once

#include <sys/prctl.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <cstdio>

template <typename Item> bool receive(Item *items, size_t count) {
    return std::fread(items, sizeof(Item), count, stdin) == count;
}

template <typename Item> bool send(const Item *items, size_t count) {
    return std::fwrite(items, sizeof(Item), count, stdout) == count;
}

inline void limit(int resource, rlim_t most) {
    rlimit limits{};
    getrlimit(resource, &limits);
    limits.rlim_cur = std::min(limits.rlim_cur, most);
    setrlimit(resource, &limits);
}

// False when the parent is not listening.
inline bool confine(rlim_t gibibytes) {
    constexpr rlim_t MOST_SECONDS = 60;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    limit(RLIMIT_AS, gibibytes << 30);
    limit(RLIMIT_FSIZE, gibibytes << 30);
    limit(RLIMIT_CPU, MOST_SECONDS);
    limit(RLIMIT_CORE, 0);
    return send("+", 1) && std::fflush(stdout) == 0; // as base/child.h asks
}
