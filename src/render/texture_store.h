// The driver's copies of textures, kept between scenes up to TEXTURE_CACHE_SIZE.
#pragma once

#include <glad/gl.h>

#include "scene/scene.h"

// Zeroed is empty.
typedef struct {
    ARRAY(struct StoredTexture) entries; // least recently used first
    IndexArray scene_names;              // for each texture of the current scene
    GLuint samplers[WRAP_COUNT][FILTER_COUNT];
} TextureStore;

// Uploads what the scene needs and the store lacks. After a failure the store is empty.
bool texture_store_load(TextureStore *store, const Scene *scene, Buffer *why);
// `index` is into the textures of the scene last loaded.
void texture_store_bind(TextureStore *store, const Scene *scene, uint32_t index);
void texture_store_finish(TextureStore *store);

GLenum gl_sample_type(SampleType type);
