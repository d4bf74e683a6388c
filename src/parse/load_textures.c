#include "parse/load_textures.h"

#include "base/threads.h"
#include "light/environment.h"
#include "parse/words/paths.h"

typedef struct {
    BoundTexture *texture;
    const Texture *atlas; // held while its crops are made
    bool is_inherited;    // if it is an environment
    Image header;         // of its file, once it is measured
    Buffer failure;       // empty while all is well
} Entry;

// The textures of a scene and its canvases.
typedef struct {
    Scene *scene;
    bool decode_all;
    ARRAY(Entry) entries;
} Loading;

static bool is_wanted(const Loading *loading, const Entry *entry) {
    const BoundTexture *texture = entry->texture;
    return (texture->origin.path || texture->is_environment) && texture->canvas == 0 &&
           entry->failure.size == 0 && (texture->drawn || loading->decode_all);
}

static size_t size_bound(Scene *scene, Entry *entry) {
    BoundTexture *texture = entry->texture;
    if (texture->canvas > 0) {
        const Settings *settings = &scene_or_canvas(scene, texture->canvas - 1)->settings;
        Image header = {.width = settings->width, .height = settings->height};
        texture->opaque = settings->alpha == ALPHA_OPAQUE && !texture->looks_back;
        return texture->drawn ? texture_size_bound(&header, SAMPLE_FLOAT, texture->recipe) : 0;
    }
    // A cube map is held in 16 bits or more, beside its pictures.
    size_t copies = texture->faces[1] ? 3 * CUBE_FACES : texture->faces[0] ? 3 : 1;
    // Canvases share their scene's environment.
    bool is_counted = texture->origin.path && !(texture->is_environment && entry->is_inherited);
    return is_counted && texture_cache_probe(scene->caches.textures, &texture->origin,
                                             texture->recipe, &entry->header, &entry->failure)
               ? copies * texture_size_bound(&entry->header, image_sample_type(&entry->header),
                                             texture->recipe)
               : 0;
}

// False when they are too large together.
static bool measure(const Loading *loading, Diagnostics *diagnostics) {
    Scene *scene = loading->scene;
    uint64_t total = 0;
    for (size_t i = 0; i < loading->entries.count; i++) {
        const BoundTexture *texture = loading->entries.items[i].texture;
        total += size_bound(scene, &loading->entries.items[i]);
        // A canvas is held whole while its crops are made.
        const Settings *canvas = texture->canvas > 0 && texture->drawn
                                     ? &scene_or_canvas(scene, texture->canvas - 1)->settings
                                     : NULL;
        uint64_t needed =
            total +
            (canvas ? sizeof(vec4) * (uint64_t)canvas->width * (uint64_t)canvas->height : 0);
        if (needed > MAX_TEXTURE_MEMORY) {
            return source_report(&scene->source, diagnostics, STATUS_BAD_INPUT, texture->span,
                                 "with '%s' the textures need %zu MiB, over the limit of %zu MiB "
                                 "of texture memory",
                                 texture->origin.path, (size_t)(needed / MIB),
                                 (size_t)(MAX_TEXTURE_MEMORY / MIB));
        }
    }
    return true;
}

static void decode_one(void *context, size_t index) {
    const Loading *loading = context;
    Entry *entry = &loading->entries.items[index];
    BoundTexture *texture = entry->texture;
    Cache *cache = caches_for_texture(&loading->scene->caches, texture);
    if (is_wanted(loading, entry) && texture->recipe.crop.width > 0) {
        entry->atlas = texture_cache_acquire(cache, &texture->origin, AS_STORED, &entry->failure);
    }
    if (is_wanted(loading, entry) && texture->is_environment) {
        texture->texture = environment_acquire(cache, &texture->origin, &entry->failure);
    } else if (is_wanted(loading, entry) && texture->faces[0]) {
        texture->texture =
            cubemap_acquire(cache, texture->faces, texture->recipe.linear, &entry->failure);
    } else if (is_wanted(loading, entry)) {
        const Scene *scene = loading->scene;
        Texture *loaded =
            texture_cache_acquire(cache, &texture->origin, texture->recipe, &entry->failure);
        // A canvas may share it, and `sort peel` reads texels while it draws.
        bool is_needed_later = cache != scene->caches.own_textures || scene->canvases.count > 0 ||
                               scene->settings.sort == SORT_PEEL;
        texture->texture = loaded;
        texture->spendable = is_needed_later ? NULL : loaded;
        texture->opaque = texture->texture && texture->texture->opaque;
    }
}

static void report_failure(const Scene *scene, const Entry *entry, Diagnostics *diagnostics) {
    const ImageOrigin *origin = &entry->texture->origin;
    source_report(&scene->source, diagnostics, STATUS_BAD_INPUT, entry->texture->span,
                  "cannot read %s '%s': %s",
                  entry->texture->is_environment ? "environment" : "texture", origin->path,
                  entry->failure.data);
    if (!origin->bytes) {
        hint_nearest_file(origin->path, diagnostics);
    }
}

static void warn_of_misreading(const Scene *scene, const Entry *entry, Diagnostics *diagnostics) {
    const BoundTexture *texture = entry->texture;
    if (entry->header.has_frames) {
        source_report(&scene->source, diagnostics, STATUS_OK, texture->span,
                      "'%s' is an animation, and only its still image is used",
                      texture->origin.path);
    } else if (entry->header.is_cube_map && texture->is_environment) {
        source_report(&scene->source, diagnostics, STATUS_OK, texture->span,
                      "'%s' is a cube map, and is misread as a panorama", texture->origin.path);
        diagnostics_hint(diagnostics, "convert it with: exrenvmap -l IN.exr OUT.exr");
    }
}

void scene_load_textures(Scene *scene, const SceneRequest *request, Diagnostics *diagnostics) {
    Loading loading = {.scene = scene, .decode_all = request->decode_all};
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        const Scene *user = scene_or_canvas(scene, i);
        for (size_t j = 0; j < user->textures.count; j++) {
            user->textures.items[j].recipe.portable =
                request->overrides && request->overrides->portable;
            array_push(&loading.entries,
                       (Entry){.texture = &user->textures.items[j],
                               .is_inherited = user->inherits[SETTING_ENVIRONMENT]});
        }
    }
    if (measure(&loading, diagnostics)) {
        parallel_for(loading.entries.count, processor_count(), decode_one, &loading);
    }
    Interner reported = {0};
    for (size_t i = 0; i < loading.entries.count; i++) {
        Entry *entry = &loading.entries.items[i];
        const char **path = &entry->texture->origin.path;
        bool has_news =
            entry->failure.size > 0 || entry->header.has_frames || entry->header.is_cube_map;
        if (has_news && interner_is_new(&reported, path, sizeof *path)) {
            (entry->failure.size > 0 ? report_failure : warn_of_misreading)(scene, entry,
                                                                            diagnostics);
        }
        cache_release(scene->caches.textures, entry->atlas);
        buffer_finish(&entry->failure);
    }
    interner_finish(&reported);
    array_finish(&loading.entries);
}
