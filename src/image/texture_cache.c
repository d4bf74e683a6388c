#include "image/texture_cache.h"

#include <pthread.h>
#include <string.h>
#include <sys/stat.h>

#include "base/input.h"
#include "image/decode.h"

// All of one type, so that no padding takes part in comparisons.
typedef struct {
    uint64_t device, inode, size, seconds, nanoseconds, recipe;
} Key;

typedef struct Entry {
    Texture texture; // first, so that a texture's address is its entry's
    Key key;
    size_t size_bound;
    size_t users;
    bool loading;
    struct Entry *next;
} Entry;

struct TextureCache {
    pthread_mutex_t lock;
    pthread_cond_t loaded;
    Entry *entries; // most recently used first
};

TextureCache *texture_cache_create(void) {
    TextureCache *cache = memory_zeroed(1, sizeof *cache);
    pthread_mutex_init(&cache->lock, NULL);
    pthread_cond_init(&cache->loaded, NULL);
    return cache;
}

static void remove_entry(Entry **link) {
    Entry *entry = *link;
    *link = entry->next;
    texture_finish(&entry->texture);
    free(entry);
}

void texture_cache_destroy(TextureCache *cache) {
    if (!cache) {
        return;
    }
    while (cache->entries) {
        remove_entry(&cache->entries);
    }
    pthread_cond_destroy(&cache->loaded);
    pthread_mutex_destroy(&cache->lock);
    free(cache);
}

// A file that is not there gets a key too; reading it then says what is wrong.
static Key key_for(const char *path, TextureRecipe recipe) {
    struct stat status = {0};
    (void)stat(path, &status);
    return (Key){status.st_dev,
                 status.st_ino,
                 (uint64_t)status.st_size,
                 (uint64_t)status.st_ctim.tv_sec,
                 (uint64_t)status.st_ctim.tv_nsec,
                 (uint64_t)(recipe.defringe | recipe.linear << 1 | recipe.mipmaps << 2)};
}

// The link to the key's entry, which is NULL when there is none.
static Entry **find(TextureCache *cache, const Key *key) {
    Entry **link = &cache->entries;
    while (*link && memcmp(&(*link)->key, key, sizeof *key) != 0) {
        link = &(*link)->next;
    }
    return link;
}

static void evict_unused(TextureCache *cache) {
    size_t size = 0;
    size_t count = 0;
    for (Entry **link = &cache->entries; *link;) {
        Entry *entry = *link;
        if (entry->users == 0) {
            if (size + entry->texture.size > TEXTURE_CACHE_SIZE || count == TEXTURE_CACHE_ENTRIES) {
                remove_entry(link);
                continue;
            }
            size += entry->texture.size;
            count++;
        }
        link = &entry->next;
    }
}

static bool read_and_measure(const char *path, TextureRecipe recipe, Buffer *file, size_t *size,
                             Buffer *why) {
    Image header;
    if (!file_read_regular(path, file, why) || !image_probe(file, &header, why)) {
        return false;
    }
    *size = texture_size_bound(&header, recipe);
    return true;
}

bool texture_cache_measure(TextureCache *cache, const char *path, TextureRecipe recipe,
                           size_t *size, Buffer *why) {
    Key key = key_for(path, recipe);
    pthread_mutex_lock(&cache->lock);
    const Entry *entry = *find(cache, &key);
    bool known = entry && !entry->loading;
    *size = known ? entry->size_bound : 0;
    pthread_mutex_unlock(&cache->lock);

    Buffer file = {0};
    bool ok = known || read_and_measure(path, recipe, &file, size, why);
    buffer_finish(&file);
    return ok;
}

static bool load(Entry *entry, const char *path, TextureRecipe recipe, Buffer *why) {
    Buffer file = {0};
    Image image;
    bool ok = read_and_measure(path, recipe, &file, &entry->size_bound, why) &&
              image_decode(&file, &image, why);
    buffer_finish(&file);
    if (ok) {
        texture_init(&entry->texture, &image, recipe);
    }
    return ok;
}

// Returns the key's entry with one more user; `loading` is set when the caller must fill it.
static Entry *claim(TextureCache *cache, const Key *key) {
    Entry *fresh = memory_zeroed(1, sizeof *fresh);
    pthread_mutex_lock(&cache->lock);
    Entry **link = find(cache, key);
    for (; *link && (*link)->loading; link = find(cache, key)) {
        pthread_cond_wait(&cache->loaded, &cache->lock);
    }
    Entry *entry = *link;
    if (entry) {
        *link = entry->next;
        free(fresh);
    } else {
        entry = fresh;
        entry->key = *key;
        entry->loading = true;
    }
    entry->users++;
    entry->next = cache->entries;
    cache->entries = entry;
    pthread_mutex_unlock(&cache->lock);
    return entry;
}

const Texture *texture_cache_acquire(TextureCache *cache, const char *path, TextureRecipe recipe,
                                     Buffer *why) {
    Key key = key_for(path, recipe);
    Entry *entry = claim(cache, &key);
    if (!entry->loading) {
        return &entry->texture;
    }
    bool ok = load(entry, path, recipe, why);
    pthread_mutex_lock(&cache->lock);
    entry->loading = false;
    Entry **link = find(cache, &key);
    if (!ok && *link) {
        remove_entry(link);
    }
    pthread_cond_broadcast(&cache->loaded);
    pthread_mutex_unlock(&cache->lock);
    return ok ? &entry->texture : NULL;
}

void texture_cache_release(TextureCache *cache, const Texture *texture) {
    if (texture) {
        pthread_mutex_lock(&cache->lock);
        ((Entry *)texture)->users--;
        evict_unused(cache);
        pthread_mutex_unlock(&cache->lock);
    }
}
