#include "render/uploaded_textures.h"

#include <string.h>

#include "gl/target.h"

typedef struct Upload {
    uint64_t serial;
    size_t size;
    GLuint name;
} Upload;

GLenum gl_sample_type(SampleType type) {
    static const GLenum types[] = {[SAMPLE_U8] = GL_UNSIGNED_BYTE,
                                   [SAMPLE_U16] = GL_UNSIGNED_SHORT,
                                   [SAMPLE_HALF] = GL_HALF_FLOAT,
                                   [SAMPLE_FLOAT] = GL_FLOAT};
    return types[type];
}

static GLuint upload(const Texture *texture) {
    static const GLint formats[] = {
        [SAMPLE_U8] = GL_RGBA8, [SAMPLE_U16] = GL_RGBA16, [SAMPLE_FLOAT] = GL_RGBA32F};
    GLuint name;
    glGenTextures(1, &name);
    if (texture->is_cube) {
        const TextureLevel *face = texture->levels;
        glBindTexture(GL_TEXTURE_CUBE_MAP, name);
        for (size_t i = 0; i < CUBE_FACES; i++) {
            glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + (GLenum)i, 0, formats[texture->type],
                         face->width, face->height, 0, GL_RGBA, gl_sample_type(texture->type),
                         face->texels ? (const char *)face->texels + i * texture->size / CUBE_FACES
                                      : NULL);
        }
        glGenerateMipmap(GL_TEXTURE_CUBE_MAP);
        return name;
    }
    glBindTexture(GL_TEXTURE_2D, name);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, texture->level_count - 1);
    for (int i = 0; i < texture->level_count; i++) {
        const TextureLevel *level = &texture->levels[i];
        glTexImage2D(GL_TEXTURE_2D, i, texture->is_srgb ? GL_SRGB8_ALPHA8 : formats[texture->type],
                     level->width, level->height, 0, GL_RGBA, gl_sample_type(texture->type),
                     level->texels);
    }
    return name;
}

// Moves the texture to the recent end. `in_use` counts the entries there that this scene needs.
static GLuint find_or_upload(UploadedTextures *store, const Texture *texture, size_t *in_use) {
    size_t count = store->entries.count;
    for (size_t i = 0; i < count; i++) {
        Upload *entries = store->entries.items;
        Upload entry = entries[i];
        if (entry.serial == texture->serial) {
            *in_use += i < count - *in_use;
            memmove(&entries[i], &entries[i + 1], (count - i - 1) * sizeof entry);
            entries[count - 1] = entry;
            return entry.name;
        }
    }
    array_push(&store->entries, (Upload){texture->serial, texture->size, upload(texture)});
    ++*in_use;
    return store->entries.items[count].name;
}

static void drop_oldest(UploadedTextures *store, size_t count) {
    Upload *entries = store->entries.items;
    for (size_t i = 0; i < count; i++) {
        glDeleteTextures(1, &entries[i].name);
    }
    if (count > 0) {
        store->entries.count -= count;
        memmove(entries, entries + count, store->entries.count * sizeof *entries);
    }
}

static void evict_unused(UploadedTextures *store, size_t in_use) {
    size_t stale = store->entries.count - in_use;
    size_t size = 0;
    for (size_t kept = 0; stale > 0 && kept < TEXTURE_CACHE_ENTRIES; kept++, stale--) {
        size += store->entries.items[stale - 1].size;
        if (size > TEXTURE_CACHE_SIZE) {
            break;
        }
    }
    drop_oldest(store, stale);
}

void uploaded_textures_drop_spent(UploadedTextures *store, const Scene *scene) {
    for (size_t i = 0; i < scene->textures.count; i++) {
        const Texture *spent = scene->textures.items[i].spendable;
        for (size_t j = 0; spent && j < store->entries.count; j++) {
            Upload *entry = &store->entries.items[j];
            if (entry->serial == spent->serial) {
                glDeleteTextures(1, &entry->name);
                memmove(entry, entry + 1, (--store->entries.count - j) * sizeof *entry);
            }
        }
    }
}

// llvmpipe's shaders know the format, whether there are mipmaps, and which sides are powers of two.
static Texture miniature_of(const Texture *texture) {
    int width = texture->levels[0].width & (texture->levels[0].width - 1) ? 3 : 2;
    int height = texture->levels[0].height & (texture->levels[0].height - 1) ? 3 : 2;
    int levels = MIN(texture->level_count, 2);
    int traits = width | height << 2 | levels << 4 | texture->is_srgb << 6 | texture->is_cube << 7 |
                 (int)texture->type << 8;
    return (Texture){.serial = UINT64_MAX - (uint64_t)traits,
                     .type = texture->type,
                     .is_srgb = texture->is_srgb,
                     .is_cube = texture->is_cube,
                     .level_count = levels,
                     .levels = {{width, height, NULL}, {1, 1, NULL}}};
}

bool uploaded_textures_load(UploadedTextures *store, const Scene *scene, bool only_compiles,
                            Buffer *why) {
    size_t in_use = 0;
    store->scene_names.count = 0;
    glActiveTexture(GL_TEXTURE0);
    for (size_t i = 0; i < scene->textures.count; i++) {
        const Texture *texture = scene->textures.items[i].texture;
        if (store->of_canvases && store->of_canvases[i]) {
            array_push(&store->scene_names, store->of_canvases[i]);
            continue;
        }
        Texture miniature;
        if (texture && only_compiles) {
            miniature = miniature_of(texture);
            texture = &miniature;
        }
        array_push(&store->scene_names, texture ? find_or_upload(store, texture, &in_use) : 0);
        if (!only_compiles && scene->textures.items[i].spendable) {
            texture_drop_texels(scene->textures.items[i].spendable);
        }
    }
    if (!only_compiles) {
        evict_unused(store, in_use);
    }
    if (!gl_check_errors(why)) {
        drop_oldest(store, store->entries.count);
        return fail(why, " while taking the textures");
    }
    return true;
}

static GLuint make_sampler(const Sampler *from) {
    static const GLint wraps[] = {[WRAP_CLAMP] = GL_CLAMP_TO_EDGE,
                                  [WRAP_REPEAT] = GL_REPEAT,
                                  [WRAP_MIRROR] = GL_MIRRORED_REPEAT};
    // By the filter between levels, and then within one.
    static const GLint filters[][2] = {
        [FILTER_LINEAR] = {GL_LINEAR_MIPMAP_LINEAR, GL_NEAREST_MIPMAP_LINEAR},
        [FILTER_NEAREST] = {GL_LINEAR_MIPMAP_NEAREST, GL_NEAREST_MIPMAP_NEAREST},
        [FILTER_NONE] = {GL_LINEAR, GL_NEAREST}};
    GLuint sampler;
    glGenSamplers(1, &sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_S, wraps[from->wrap[0]]);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_T, wraps[from->wrap[1]]);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER,
                        filters[from->between_levels][from->minify]);
    glSamplerParameteri(sampler, GL_TEXTURE_MAG_FILTER, filters[FILTER_NONE][from->magnify]);
    return sampler;
}

void uploaded_textures_bind(UploadedTextures *store, const Scene *scene, uint32_t index,
                            Slot slot) {
    const Sampler *sampler = &scene->textures.items[index].sampler;
    uint32_t known = interner_add(&store->sampler_keys, sampler, sizeof *sampler);
    if (known == store->samplers.count) {
        array_push(&store->samplers, make_sampler(sampler));
    }
    glActiveTexture(GL_TEXTURE0 + slot);
    glBindTexture(scene->textures.items[index].faces[0] ? GL_TEXTURE_CUBE_MAP : GL_TEXTURE_2D,
                  store->scene_names.items[index]);
    glBindSampler(slot, store->samplers.items[known]);
}

void uploaded_textures_finish(UploadedTextures *store) {
    drop_oldest(store, store->entries.count);
    glDeleteSamplers((GLsizei)store->samplers.count, store->samplers.items);
    array_finish(&store->samplers);
    interner_finish(&store->sampler_keys);
    array_finish(&store->scene_names);
    array_finish(&store->entries);
}
