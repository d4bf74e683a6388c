// The driver's copies of textures, kept between scenes up to TEXTURE_CACHE_SIZE.
#pragma once

#include <glad/gl.h>

#include "scene/scene.h"

// Zeroed is empty.
typedef struct {
    ARRAY(struct Upload) entries; // least recently used first
    IndexArray scene_names;       // for each texture of the current scene
    const GLuint
        *of_canvases; // while frames are stepped, a name for each that is a canvas; else NULL
    Interner sampler_keys;
    IndexArray samplers;
} UploadedTextures;

// Uploads what the scene needs and the store lacks. After a failure the store is empty.
// Our copy of those that nothing else needs is freed. `only_compiles` uploads blank miniatures
// instead, for which the driver makes the same shaders.
bool uploaded_textures_load(UploadedTextures *store, const Scene *scene, bool only_compiles,
                            Buffer *why);
// After the draw, frees the driver's copy too.
void uploaded_textures_drop_spent(UploadedTextures *store, const Scene *scene);
// `index` is into the textures of the scene last loaded.
void uploaded_textures_bind(UploadedTextures *store, const Scene *scene, uint32_t index, Slot slot);
void uploaded_textures_finish(UploadedTextures *store);

GLenum gl_sample_type(SampleType type);
