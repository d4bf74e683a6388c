#include "base/key_sort.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { DIGIT_BITS = 11, BUCKETS = 1 << DIGIT_BITS, DIGITS = 6, SMALL_COUNT = 48 };

// Unsigned order of the result is the numeric order of the key.
static inline uint64_t sortable_bits(double key) {
    key += 0.0; // -0 becomes +0
    uint64_t bits;
    memcpy(&bits, &key, sizeof bits);
    return bits >> 63 ? ~bits : bits | (uint64_t)1 << 63;
}

static inline size_t digit_of(double key, int digit) {
    return sortable_bits(key) >> (digit * DIGIT_BITS) & (BUCKETS - 1);
}

static void insertion_sort(Keyed *items, size_t count) {
    for (size_t i = 1; i < count; i++) {
        Keyed item = items[i];
        size_t slot = i;
        for (; slot > 0 && sortable_bits(items[slot - 1].key) > sortable_bits(item.key); slot--) {
            items[slot] = items[slot - 1];
        }
        items[slot] = item;
    }
}

void key_sort(Keyed *items, size_t count) {
    if (count <= SMALL_COUNT) {
        insertion_sort(items, count);
        return;
    }
    uint32_t(*counts)[BUCKETS] = memory_zeroed(DIGITS, sizeof *counts);
    for (size_t i = 0; i < count; i++) {
        for (int digit = 0; digit < DIGITS; digit++) {
            counts[digit][digit_of(items[i].key, digit)]++;
        }
    }
    Keyed *spare = memory_allocate(count, sizeof *spare);
    Keyed *from = items;
    for (int digit = 0; digit < DIGITS; digit++) {
        uint32_t *next = counts[digit];
        if (next[digit_of(from[0].key, digit)] == count) {
            continue;
        }
        for (uint32_t bucket = 0, start = 0; bucket < BUCKETS; bucket++) {
            start += next[bucket];
            next[bucket] = start - next[bucket];
        }
        Keyed *to = from == items ? spare : items;
        for (size_t i = 0; i < count; i++) {
            to[next[digit_of(from[i].key, digit)]++] = from[i];
        }
        from = to;
    }
    if (from != items) {
        memcpy(items, from, count * sizeof *items);
    }
    free(spare);
    free(counts);
}

void key_sort_with_slack(Keyed *items, size_t count) {
    key_sort(items, count);
    for (size_t start = 0, end; start < count; start = end) {
        // Measured from the run's first key, so that close neighbours cannot chain.
        Keyed first = items[start];
        bool in_order = true;
        for (end = start + 1;
             end < count && items[end].key - first.key <= MIN(first.slack, items[end].slack);
             end++) {
            in_order &= items[end].index > items[end - 1].index;
        }
        if (!in_order) {
            for (size_t i = start; i < end; i++) {
                items[i].key = items[i].index;
            }
            key_sort(items + start, end - start);
        }
    }
}
