#include "parse/load_textures.h"

#include "base/threads.h"
#include "parse/paths.h"

typedef struct {
    Scene *scene;
    bool decode_all;
    Buffer *failures; // one a texture; empty while all is well
} Loading;

// False when the scene's textures are too large together.
static bool measure(const Loading *loading, Diagnostics *diagnostics) {
    const Scene *scene = loading->scene;
    uint64_t total = 0;
    for (size_t i = 0; i < scene->textures.count; i++) {
        const BoundTexture *texture = &scene->textures.items[i];
        Image header;
        if (texture->origin.path &&
            texture_cache_probe(scene->caches.textures, &texture->origin, texture->recipe, &header,
                                &loading->failures[i])) {
            total += texture_size_bound(&header, texture->recipe);
        }
        if (total > MAX_TEXTURE_MEMORY) {
            return source_report(&scene->source, diagnostics, STATUS_BAD_INPUT, texture->span,
                                 "with '%s' the textures need %zu MiB, over the limit of %zu MiB "
                                 "of texture memory",
                                 texture->origin.path, (size_t)(total / MIB),
                                 (size_t)(MAX_TEXTURE_MEMORY / MIB));
        }
    }
    return true;
}

static void decode_one(void *context, size_t index) {
    const Loading *loading = context;
    Scene *scene = loading->scene;
    BoundTexture *texture = &scene->textures.items[index];
    if (texture->origin.path && loading->failures[index].size == 0 &&
        (texture->drawn || loading->decode_all)) {
        texture->texture = texture_cache_acquire(scene->caches.textures, &texture->origin,
                                                 texture->recipe, &loading->failures[index]);
    }
}

static void report_failure(const Scene *scene, const BoundTexture *texture, const Buffer *why,
                           Diagnostics *diagnostics) {
    source_report(&scene->source, diagnostics, STATUS_BAD_INPUT, texture->span,
                  "cannot read texture '%s': %s", texture->origin.path, buffer_text(why));
    if (!texture->origin.bytes) {
        hint_nearest_file(texture->origin.path, diagnostics);
    }
}

void scene_load_textures(Scene *scene, bool decode_all, Diagnostics *diagnostics) {
    size_t count = scene->textures.count;
    Loading loading = {scene, decode_all, memory_zeroed(count, sizeof *loading.failures)};
    if (measure(&loading, diagnostics)) {
        parallel_for(count, processor_count(), decode_one, &loading);
    }
    Interner reported = {0};
    for (size_t i = 0; i < count; i++) {
        const BoundTexture *texture = &scene->textures.items[i];
        if (loading.failures[i].size > 0 &&
            interner_is_new(&reported, &texture->origin.path, sizeof texture->origin.path)) {
            report_failure(scene, texture, &loading.failures[i], diagnostics);
        }
        buffer_finish(&loading.failures[i]);
    }
    interner_finish(&reported);
    free(loading.failures);
}
