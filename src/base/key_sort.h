// Sorting in linear time, for up to millions of keys.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    double key;
    uint32_t index;
    float slack; // keys this close count as equal in key_sort_with_slack()
} Keyed;

// Smallest key first; equal keys keep their order.
void key_sort(Keyed *items, size_t count);
// Smallest key first; keys within each other's slack go by index.
void key_sort_with_slack(Keyed *items, size_t count);

// A slack that fits the field, whatever the scene's numbers.
static inline float key_slack(double slack) {
    return slack < 1e30 ? (float)slack : 1e30F;
}

// For qsort().
static inline int compare_int64(const void *a, const void *b) {
    int64_t left = *(const int64_t *)a;
    int64_t right = *(const int64_t *)b;
    return (left > right) - (left < right);
}
