// Shares decoded textures between scenes. Thread-safe; a file wanted by two threads at once is
// decoded once. A file that changes on disk is read again.
#pragma once

#include "base/buffer.h"
#include "image/texture.h"

// What is kept of textures that no scene is using, here and again by the renderer.
#define TEXTURE_CACHE_SIZE ((size_t)256 << 20)
enum { TEXTURE_CACHE_ENTRIES = 256 };

typedef struct TextureCache TextureCache;

TextureCache *texture_cache_create(void);
// Every texture must have been released.
void texture_cache_destroy(TextureCache *cache);

// An upper bound on the texture's size, found without decoding it.
bool texture_cache_measure(TextureCache *cache, const char *path, TextureRecipe recipe,
                           size_t *size, Buffer *why);
// NULL on failure. The texture stays valid until it is released.
const Texture *texture_cache_acquire(TextureCache *cache, const char *path, TextureRecipe recipe,
                                     Buffer *why);
// Accepts NULL.
void texture_cache_release(TextureCache *cache, const Texture *texture);
