// Numbers distinct byte strings 0, 1, 2... in the order they are first seen. Zeroed is empty.
#pragma once

#include "base/array.h"
#include "base/buffer.h"

#define NO_INDEX UINT32_MAX

// FNV-1a. Pass HASH_START, or an earlier result to go on from.
#define HASH_START 0xCBF29CE484222325U
static inline uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * 0x100000001B3U;
    }
    return hash;
}

typedef struct {
    Buffer keys;
    ARRAY(size_t) key_ends;
    uint32_t *slots; // open addressing; a key's number plus 1, or 0
    size_t slot_count;
} Interner;

void interner_finish(Interner *interner);
// The key's number, or NO_INDEX.
uint32_t interner_find(const Interner *interner, const void *key, size_t size);
// The key's number; a new key gets the count of keys before it.
uint32_t interner_add(Interner *interner, const void *key, size_t size);
// Adds the key, and says whether this was its first time.
bool interner_is_new(Interner *interner, const void *key, size_t size);
// The bytes of key number `index`, valid until the next add. They are not NUL-terminated.
const char *interner_key(const Interner *interner, size_t index, size_t *size);
