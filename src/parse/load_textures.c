#include "parse/load_textures.h"

#include "base/threads.h"
#include "parse/paths.h"

typedef struct {
    Scene *scene;
    Buffer *failures; // one a texture; empty while all is well
} Loading;

static TextureRecipe recipe_for(const Scene *scene, const DeclaredTexture *texture) {
    return (TextureRecipe){.defringe = texture->defringe,
                           .linear = scene->settings.linear,
                           .mipmaps = texture->filter == FILTER_MIPMAP};
}

// False when the scene's textures are too large together.
static bool measure(const Loading *loading, Diagnostics *diagnostics) {
    const Scene *scene = loading->scene;
    uint64_t total = 0;
    for (size_t i = 0; i < scene->textures.count; i++) {
        const DeclaredTexture *texture = &scene->textures.items[i];
        size_t size = 0;
        if (texture->path) {
            texture_cache_measure(scene->cache, texture->path, recipe_for(scene, texture), &size,
                                  &loading->failures[i]);
        }
        total += size;
        if (total > MAX_TEXTURE_MEMORY) {
            return source_report(&scene->source, diagnostics, STATUS_BAD_INPUT, texture->span,
                                 "with '%s' the textures need %zu MiB, over the limit of %zu MiB "
                                 "of texture memory",
                                 texture->path, (size_t)(total / MIB),
                                 (size_t)(MAX_TEXTURE_MEMORY / MIB));
        }
    }
    return true;
}

static void decode_one(void *context, size_t index) {
    const Loading *loading = context;
    Scene *scene = loading->scene;
    DeclaredTexture *texture = &scene->textures.items[index];
    if (texture->path && loading->failures[index].size == 0) {
        texture->texture = texture_cache_acquire(
            scene->cache, texture->path, recipe_for(scene, texture), &loading->failures[index]);
    }
}

static void report_failure(const Scene *scene, const DeclaredTexture *texture, const Buffer *why,
                           Diagnostics *diagnostics) {
    source_report(&scene->source, diagnostics, STATUS_BAD_INPUT, texture->span,
                  "cannot read texture '%s': %s", texture->path, buffer_text(why));
    hint_nearest_file(texture->path, diagnostics);
}

void scene_load_textures(Scene *scene, Diagnostics *diagnostics) {
    size_t count = scene->textures.count;
    Loading loading = {scene, memory_zeroed(count, sizeof *loading.failures)};
    if (measure(&loading, diagnostics)) {
        // One processor is left to the driver, which is loading or drawing meanwhile.
        parallel_for(count, processor_count() - 1, decode_one, &loading);
    }
    for (size_t i = 0; i < count; i++) {
        if (loading.failures[i].size > 0) {
            report_failure(scene, &scene->textures.items[i], &loading.failures[i], diagnostics);
        }
        buffer_finish(&loading.failures[i]);
    }
    free(loading.failures);
}
