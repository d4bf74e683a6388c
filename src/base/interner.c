#include "base/interner.h"

#include <string.h>

const char *interner_key(const Interner *interner, size_t index, size_t *size) {
    size_t start = index > 0 ? interner->key_ends.items[index - 1] : 0;
    *size = interner->key_ends.items[index] - start;
    return buffer_text(&interner->keys) + start;
}

// The slot that holds the key, or the empty one where it belongs.
static uint32_t *slot_for(const Interner *interner, const void *key, size_t size) {
    uint64_t hash = hash_bytes(HASH_START, key, size);
    for (hash ^= hash >> 32;; hash++) {
        uint32_t *slot = &interner->slots[hash & (interner->slot_count - 1)];
        if (*slot == 0) {
            return slot;
        }
        size_t held_size;
        const char *held = interner_key(interner, *slot - 1, &held_size);
        if (held_size == size && memcmp(held, key, size) == 0) {
            return slot;
        }
    }
}

static void grow(Interner *interner) {
    free(interner->slots);
    interner->slot_count = MAX(16, interner->slot_count * 4);
    interner->slots = memory_zeroed(interner->slot_count, sizeof *interner->slots);
    for (size_t i = 0; i < interner->key_ends.count; i++) {
        size_t size;
        const char *key = interner_key(interner, i, &size);
        *slot_for(interner, key, size) = (uint32_t)i + 1;
    }
}

void interner_finish(Interner *interner) {
    buffer_finish(&interner->keys);
    array_finish(&interner->key_ends);
    free(interner->slots);
    *interner = (Interner){0};
}

uint32_t interner_find(const Interner *interner, const void *key, size_t size) {
    uint32_t held = interner->slots ? *slot_for(interner, key, size) : 0;
    return held > 0 ? held - 1 : NO_INDEX;
}

uint32_t interner_add(Interner *interner, const void *key, size_t size) {
    if (interner->key_ends.count * 2 >= interner->slot_count) {
        grow(interner);
    }
    uint32_t *slot = slot_for(interner, key, size);
    if (*slot == 0) {
        buffer_append(&interner->keys, key, size);
        array_push(&interner->key_ends, interner->keys.size);
        *slot = (uint32_t)interner->key_ends.count;
    }
    return *slot - 1;
}

bool interner_is_new(Interner *interner, const void *key, size_t size) {
    size_t known = interner->key_ends.count;
    return interner_add(interner, key, size) == known;
}
