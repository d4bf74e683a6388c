#include "image/texture_cache.h"

#include "base/input.h"
#include "image/decode.h"
#include "image/srgb.h"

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

void image_origin_key(const ImageOrigin *origin, Buffer *key) {
    if (origin->bytes) {
        buffer_printf(key, "%ju %p", (uintmax_t)origin->owner, (const void *)origin->bytes);
    } else {
        cache_key_add_file(key, origin->path);
    }
}

static Texture *acquire(Request *request, CacheLoader *load) {
    Buffer key = {0};
    texture_recipe_key(&request->recipe, &key);
    image_origin_key(request->origin, &key);
    Texture *texture = cache_acquire(request->cache, &key, load, request);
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

// A file's floats are linear light, and premultiplied.
static void straighten_floats(const Image *image, bool is_light) {
    static const float LARGEST = 1e30F;
    float *samples = image->samples;
    for (float *texel = samples; texel < samples + image_size(image) / sizeof *texel; texel += 4) {
        texel[3] = is_light ? 1 : texel[3] > 0 ? MIN(texel[3], 1) : 0;
        for (int channel = 0; channel < 3; channel++) {
            float value = texel[channel] / (texel[3] > 0 ? texel[3] : 1);
            texel[channel] = value > -LARGEST ? MIN(value, LARGEST) : 0;
        }
    }
}

static void encode_floats(const TextureLevel *picture) {
    float *samples = picture->texels;
    for (size_t i = 0; i < 4 * (size_t)picture->width * (size_t)picture->height; i++) {
        samples[i] = i % 4 == 3 ? samples[i] : srgb_encode(samples[i]);
    }
}

// An atlas is decoded once, as it is stored, for all its crops.
static bool read_picture(const Request *request, Image *header, TextureLevel *picture) {
    Region crop = request->recipe.crop;
    Image image = {0};
    if (crop.width == 0) {
        bool ok = read_image(request, header, &image);
        if (ok && image.is_float) {
            straighten_floats(&image, request->recipe.is_light);
        }
        if (ok) {
            image_remap(&image, request->recipe.remap);
        }
        *picture = (TextureLevel){image.width, image.height, image.samples};
        return ok;
    }
    const Texture *whole =
        texture_cache_acquire(request->cache, request->origin, AS_STORED, request->why);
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
    TextureRecipe recipe = request->recipe;
    if (header.is_float && !recipe.linear && !recipe.is_data && !recipe.upright) {
        encode_floats(&picture);
    }
    Texture *texture = memory_allocate(1, sizeof *texture);
    texture_init(texture, picture, image_sample_type(&header), request->recipe);
    texture->header = header;
    *size = texture->size;
    return texture;
}

Texture *texture_cache_acquire(Cache *cache, const ImageOrigin *origin, TextureRecipe recipe,
                               Buffer *why) {
    return acquire(&(Request){cache, origin, recipe, why}, load);
}
