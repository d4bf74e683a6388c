// Shares decoded textures between scenes. Thread-safe. A file that changes on disk is read again.
#pragma once

#include "base/cache.h"
#include "image/texture.h"

// What is kept of textures that no scene is using, here and again by the renderer.
#define TEXTURE_CACHE_SIZE ((size_t)256 << 20)
enum { TEXTURE_CACHE_ENTRIES = 256 };

// An image file, on disk or inside another file.
typedef struct {
    const char *path;    // or what messages call it
    const Buffer *bytes; // NULL for one on disk
    uint64_t owner;      // a serial number of whatever holds the bytes
} ImageOrigin;

#define AS_STORED ((TextureRecipe){.is_data = true})

// Its items are each a Texture from malloc().
Cache *texture_cache_create(void);
// Appends what tells this version of the image from any other.
void image_origin_key(const ImageOrigin *origin, Buffer *key);

// The image's header, found without decoding it.
bool texture_cache_probe(Cache *cache, const ImageOrigin *origin, TextureRecipe recipe,
                         Image *header, Buffer *why);
// NULL on failure. Release it with cache_release().
Texture *texture_cache_acquire(Cache *cache, const ImageOrigin *origin, TextureRecipe recipe,
                               Buffer *why);
