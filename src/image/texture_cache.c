#include "image/texture_cache.h"

#include "base/input.h"
#include "image/decode.h"

typedef struct {
    Cache *cache;
    const ImageOrigin *origin;
    TextureRecipe recipe;
    Buffer *why;
} Request;

static void destroy(void *texture) {
    texture_finish(texture);
    free(texture);
}

Cache *texture_cache_create(void) {
    return cache_create(&(CacheRules){
        .size = TEXTURE_CACHE_SIZE, .count = TEXTURE_CACHE_ENTRIES, .destroy = destroy});
}

static const Texture *acquire(Request *request, CacheLoader *load) {
    const ImageOrigin *origin = request->origin;
    Buffer key = {0};
    texture_recipe_key(&request->recipe, &key);
    if (origin->bytes) {
        buffer_printf(&key, "%ju %p", (uintmax_t)origin->owner, (const void *)origin->bytes);
    } else {
        cache_key_add_file(&key, origin->path);
    }
    const Texture *texture = cache_acquire(request->cache, &key, load, request);
    buffer_finish(&key);
    return texture;
}

// `image` may be NULL.
static bool read_image(const Request *request, Image *header, Image *image) {
    Buffer file = {0};
    const Buffer *bytes = request->origin->bytes ? request->origin->bytes : &file;
    bool ok = (bytes != &file || file_read_regular(request->origin->path, &file, request->why)) &&
              image_probe(bytes, header, request->why) &&
              (!image || image_decode(bytes, image, request->why));
    buffer_finish(&file);
    return ok;
}

bool texture_cache_probe(Cache *cache, const ImageOrigin *origin, TextureRecipe recipe,
                         Image *header, Buffer *why) {
    Request request = {cache, origin, recipe, why};
    const Texture *known = acquire(&request, NULL);
    if (!known) {
        return read_image(&request, header, NULL);
    }
    *header = known->header;
    cache_release(cache, known);
    return true;
}

// An atlas is decoded once, as a texture with no recipe, for all its crops.
static bool read_picture(const Request *request, Image *header, TextureLevel *picture) {
    Region crop = request->recipe.crop;
    Image image = {0};
    if (crop.width == 0) {
        bool ok = read_image(request, header, &image);
        if (ok) {
            image_remap(&image, request->recipe.remap);
        }
        *picture = (TextureLevel){image.width, image.height, image.samples};
        return ok;
    }
    const Texture *whole =
        texture_cache_acquire(request->cache, request->origin, (TextureRecipe){0}, request->why);
    bool ok = whole && ((crop.x + crop.width <= whole->header.width &&
                         crop.y + crop.height <= whole->header.height) ||
                        fail(request->why, "it changed while it was being read"));
    if (whole && ok) {
        *header = whole->header;
        *picture = texture_level_copy(&whole->levels[0], whole->type, crop);
    }
    cache_release(request->cache, whole);
    return ok;
}

static void *load(void *context, size_t *size) {
    const Request *request = context;
    Image header = {0};
    TextureLevel picture = {0};
    if (!read_picture(request, &header, &picture)) {
        return NULL;
    }
    Texture *texture = memory_allocate(1, sizeof *texture);
    texture_init(texture, picture, image_sample_type(&header), request->recipe);
    texture->header = header;
    *size = texture->size;
    return texture;
}

const Texture *texture_cache_acquire(Cache *cache, const ImageOrigin *origin, TextureRecipe recipe,
                                     Buffer *why) {
    return acquire(&(Request){cache, origin, recipe, why}, load);
}
