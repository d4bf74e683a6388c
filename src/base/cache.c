#include "base/cache.h"

#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/input.h"
#include "base/memory.h"
#include "base/roots.h"

typedef struct Entry {
    Buffer key;
    void *item; // NULL while it is loading
    size_t size, users;
    struct Entry *next;
} Entry;

struct Cache {
    CacheRules rules;
    pthread_mutex_t lock;
    pthread_cond_t loaded;
    Entry *entries; // most recently used first
};

Cache *cache_create(const CacheRules *rules) {
    Cache *cache = memory_zeroed(1, sizeof *cache);
    cache->rules = *rules;
    pthread_mutex_init(&cache->lock, NULL);
    pthread_cond_init(&cache->loaded, NULL);
    return cache;
}

static void remove_entry(const Cache *cache, Entry **link) {
    Entry *entry = *link;
    *link = entry->next;
    if (entry->item) {
        cache->rules.destroy(entry->item);
    }
    buffer_finish(&entry->key);
    free(entry);
}

void cache_destroy(Cache *cache) {
    if (!cache) {
        return;
    }
    while (cache->entries) {
        remove_entry(cache, &cache->entries);
    }
    pthread_cond_destroy(&cache->loaded);
    pthread_mutex_destroy(&cache->lock);
    free(cache);
}

// A file that is not there gets a key too; reading it then says what is wrong.
void cache_key_add_file(Buffer *key, const char *path) {
    struct stat status = {0};
    input_log_add(path);
    if (roots_allow(path)) {
        (void)stat(path, &status);
    }
    uint64_t fields[] = {status.st_dev, status.st_ino, (uint64_t)status.st_size,
                         (uint64_t)status.st_ctim.tv_sec, (uint64_t)status.st_ctim.tv_nsec};
    buffer_append(key, fields, sizeof fields);
}

// The link to the key's entry, which is NULL when there is none.
static Entry **find(Cache *cache, const Buffer *key) {
    Entry **link = &cache->entries;
    while (*link && ((*link)->key.size != key->size ||
                     memcmp((*link)->key.data, key->data, key->size) != 0)) {
        link = &(*link)->next;
    }
    return link;
}

static void evict_unused(Cache *cache) {
    const CacheRules *rules = &cache->rules;
    size_t size = 0;
    size_t count = 0;
    for (Entry **link = &cache->entries; *link;) {
        Entry *entry = *link;
        if (entry->users == 0) {
            bool fits = size + entry->size <= rules->size && count < rules->count;
            if (!fits && !(rules->keep_latest && entry == cache->entries)) {
                remove_entry(cache, link);
                continue;
            }
            size += entry->size;
            count++;
        }
        link = &entry->next;
    }
}

// The key's entry with one more user. It has no item when the caller must load that.
static Entry *claim(Cache *cache, const Buffer *key, bool create) {
    Entry *fresh = memory_zeroed(1, sizeof *fresh);
    buffer_append(&fresh->key, key->data, key->size);
    pthread_mutex_lock(&cache->lock);
    Entry **link = find(cache, key);
    for (; create && *link && !(*link)->item; link = find(cache, key)) {
        pthread_cond_wait(&cache->loaded, &cache->lock);
    }
    Entry *entry = create ? fresh : NULL;
    if (*link && (*link)->item) {
        entry = *link;
        *link = entry->next;
    }
    if (entry) {
        entry->users++;
        entry->next = cache->entries;
        cache->entries = entry;
    }
    pthread_mutex_unlock(&cache->lock);
    if (entry != fresh) {
        remove_entry(cache, &fresh);
    }
    return entry;
}

void *cache_acquire(Cache *cache, const Buffer *key, CacheLoader *load, void *context) {
    Entry *entry = claim(cache, key, load != NULL);
    if (!entry || entry->item || !load) {
        return entry ? entry->item : NULL;
    }
    size_t size = 0;
    void *item = load(context, &size);
    pthread_mutex_lock(&cache->lock);
    entry->item = item;
    entry->size = size;
    Entry **link = find(cache, key);
    if (!item && *link) {
        remove_entry(cache, link);
    }
    pthread_cond_broadcast(&cache->loaded);
    pthread_mutex_unlock(&cache->lock);
    return item;
}

void cache_release(Cache *cache, const void *item) {
    if (!item) {
        return;
    }
    pthread_mutex_lock(&cache->lock);
    for (Entry *entry = cache->entries; entry; entry = entry->next) {
        entry->users -= entry->item == item;
    }
    evict_unused(cache);
    pthread_mutex_unlock(&cache->lock);
}
