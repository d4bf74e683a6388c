// A fragment's place in a pixel's stack as one integer, so that stacks sort without branches.
#pragma once

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/key_sort.h"
#include "base/memory.h"

// Nearness, with its last bits replaced by the face's number. With a thousand faces that leaves 13
// digits; where those are equal, canonical order decides.
typedef int64_t Rank;

enum {
    RANK_MARGIN = 4,     // slots before a list that sorting it overwrites
    MOVES_PER_RANK = 48, // insertion gives way to qsort() after this many
};

static inline Rank rank_of(double nearness, uint32_t face, uint32_t face_mask) {
    int64_t bits;
    memcpy(&bits, &nearness, sizeof bits);
    bits ^= bits < 0 ? INT64_MAX : 0;
    return (bits & ~(int64_t)face_mask) | face;
}

// Keeps the larger in `held` and returns the smaller.
static inline Rank ranks_exchange(Rank *held, Rank passing) {
    Rank smaller = MIN(*held, passing);
    *held = MAX(*held, passing);
    return smaller;
}

// An insertion sort that holds the three largest so far in registers. A rank that is up to three
// places out, as most are, then costs no mispredicted branch.
static inline void ranks_sort_nearly_sorted(Rank *ranks, size_t count) {
    int64_t moves_left = (int64_t)count * MOVES_PER_RANK;
    Rank first = INT64_MIN;
    Rank second = INT64_MIN;
    Rank third = INT64_MIN;
    ranks[-RANK_MARGIN] = INT64_MIN;
    Rank *end = ranks + count;
    for (Rank *next = ranks; next < end; next++) {
        Rank rank = ranks_exchange(&third, ranks_exchange(&second, ranks_exchange(&first, *next)));
        Rank *slot = next - 3;
        for (; rank < slot[-1] && --moves_left >= 0; slot--) {
            slot[0] = slot[-1];
        }
        *slot = rank;
    }
    end[-3] = third;
    end[-2] = second;
    end[-1] = first;
    if (moves_left < 0) {
        qsort(ranks, count, sizeof *ranks, compare_int64);
    }
}

// `ranks` must have room for both lists, and have been sorted by the function above, whose margin
// stops the search.
static inline void ranks_merge(Rank *ranks, size_t count, const Rank *extra, size_t extra_count) {
    Rank *end = ranks + count;
    while (extra_count > 0) {
        Rank rank = extra[--extra_count];
        for (; rank < end[-1]; end--) {
            end[extra_count] = end[-1];
        }
        end[extra_count] = rank;
    }
}
