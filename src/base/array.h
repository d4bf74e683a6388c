// Typed growable arrays. A zeroed array is empty; growing moves the items.
// The macros evaluate `array` more than once.
#pragma once

#include <stdint.h>
#include <stdlib.h>

#include "base/memory.h"

#define ARRAY(Type)                                                                                \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

typedef ARRAY(uint32_t) IndexArray;
typedef ARRAY(char *) StringArray;

__attribute__((returns_nonnull)) static inline void *
array_with_room(void *items, size_t *capacity, size_t wanted, size_t item_size) {
    if (items && wanted <= *capacity) {
        return items;
    }
    *capacity = MAX(MAX(wanted, 8), *capacity * 2);
    return memory_resize(items, *capacity, item_size);
}

#define array_reserve(array, wanted)                                                               \
    ((array)->items =                                                                              \
         array_with_room((array)->items, &(array)->capacity, (wanted), sizeof *(array)->items))

// Adds `extra` uninitialised items and yields the first.
#define array_extend(array, extra)                                                                 \
    (array_reserve(array, (array)->count + (extra)), (array)->count += (extra),                    \
     (array)->items + (array)->count - (extra))

#define array_push(array, ...)                                                                     \
    (array_reserve(array, (array)->count + 1), (array)->items[(array)->count] = (__VA_ARGS__),     \
     (void)(array)->count++)

#define array_resize(array, wanted) (array_reserve(array, wanted), (array)->count = (wanted))

#define array_finish(array)                                                                        \
    (free((array)->items), (array)->items = NULL, (array)->count = (array)->capacity = 0)

// Frees the strings too.
static inline void string_array_finish(StringArray *strings) {
    for (size_t i = 0; i < strings->count; i++) {
        free(strings->items[i]);
    }
    array_finish(strings);
}
