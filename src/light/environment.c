#include "light/environment.h"

#include <string.h>

#include "base/memory.h"
#include "light/atlas.h"
#include "studio.h"

// What bake_studio.c wrote. As C source it would take seconds to compile.
__asm__(".pushsection .rodata\n.balign 16\nBAKED_STUDIO:\n.incbin \"" STUDIO_PATH
        "\"\n.popsection # " STUDIO_HASH);
extern const float BAKED_STUDIO[] __attribute__((visibility("hidden")));

typedef struct {
    Cache *cache;
    const ImageOrigin *origin;
    Buffer *why;
} Request;

static TextureLevel filter_file(const Request *request, const TextureLevel *studio) {
    const Texture *source =
        texture_cache_acquire(request->cache, request->origin,
                              (TextureRecipe){.linear = true, .is_light = true}, request->why);
    if (!source) {
        return (TextureLevel){0};
    }
    TextureLevel atlas = atlas_filter(source);
    cache_release(request->cache, source);
    Region from = atlas_layout_of(studio).charts[CHART_ALBEDOS];
    Region to = atlas_layout_of(&atlas).charts[CHART_ALBEDOS];
    for (int y = 0; y < to.height; y++) {
        memcpy(atlas_texel(&atlas, to.x, to.y + y), atlas_texel(studio, from.x, from.y + y),
               (size_t)to.width * 4 * sizeof(float));
    }
    return atlas;
}

static void *load(void *context, size_t *size) {
    const Request *request = context;
    AtlasLayout layout = atlas_layout(NARROWEST_MIRROR);
    TextureLevel studio = {layout.width, layout.height, (void *)BAKED_STUDIO};
    TextureLevel atlas = request->origin->path
                             ? filter_file(request, &studio)
                             : texture_level_copy(&studio, SAMPLE_FLOAT, (Region){0});
    if (!atlas.texels) {
        return NULL;
    }
    Texture *texture = memory_allocate(1, sizeof *texture);
    texture_init(texture, atlas, SAMPLE_FLOAT, AS_STORED);
    *size = texture->size;
    return texture;
}

const Texture *environment_acquire(Cache *cache, const ImageOrigin *origin, Buffer *why) {
    Buffer key = {0};
    buffer_append_text(&key, "environment");
    if (origin->path) {
        image_origin_key(origin, &key);
    }
    const Texture *texture = cache_acquire(cache, &key, load, &(Request){cache, origin, why});
    buffer_finish(&key);
    return texture;
}
