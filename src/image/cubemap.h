// A cube map, from a panorama or from six pictures.
#pragma once

#include "image/texture_cache.h"

enum { CUBE_FACES = 6 };

// `paths` has the faces +x -x +y -y +z -z, or a panorama and then NULL. NULL on failure; release it
// with cache_release().
const Texture *cubemap_acquire(Cache *cache, const char *const paths[CUBE_FACES], bool is_linear,
                               Buffer *why);
