// Shares what is costly to load between scenes. Thread-safe; what two threads want at once is
// loaded once.
#pragma once

#include "base/buffer.h"

typedef struct Cache Cache;

// What is kept of the items that nobody is using.
typedef struct {
    size_t size, count;
    bool keep_latest; // however large it is
    void (*destroy)(void *item);
} CacheRules;

// Returns NULL on failure, which is not remembered.
typedef void *CacheLoader(void *context, size_t *size);

Cache *cache_create(const CacheRules *rules);
// Every item must have been released. Accepts NULL.
void cache_destroy(Cache *cache);

// Appends what tells this version of a file from any other, however its path is spelled.
void cache_key_add_file(Buffer *key, const char *path);

// The item stays valid until it is released. With a NULL `load`, it is only looked for.
void *cache_acquire(Cache *cache, const Buffer *key, CacheLoader *load, void *context);
// Accepts NULL.
void cache_release(Cache *cache, const void *item);
