// An environment's atlas, as a texture in the texture cache. Thread-safe.
#pragma once

#include "image/texture_cache.h"

// An origin with no path is the studio. NULL on failure. Release it with cache_release().
const Texture *environment_acquire(Cache *cache, const ImageOrigin *origin, Buffer *why);
