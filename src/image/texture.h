// An image made ready for sampling: RGBA levels that upload as they are.
// Mipmaps are built here so that they are the same on every driver.
#pragma once

#include "image/resolve.h"

enum { MAX_TEXTURE_LEVELS = 15 };

typedef struct {
    bool defringe;
    bool linear; // decode from sRGB
    bool mipmaps;
} TextureRecipe;

typedef struct {
    int width, height;
    void *texels;
} TextureLevel;

typedef struct {
    uint64_t serial; // unique in the process, for caches further on
    Image header;    // of its file, without samples
    SampleType type;
    bool opaque;
    // Filtering premultiplied texels gives hidden colour no weight; the shader divides again.
    bool premultiplied;
    size_t size; // in bytes, over all levels
    int level_count;
    TextureLevel levels[MAX_TEXTURE_LEVELS];
} Texture;

// An upper bound on the size of the texture that an image with this header would give.
size_t texture_size_bound(const Image *header, TextureRecipe recipe);
// Takes over the RGBA image's samples.
void texture_init(Texture *texture, Image *image, TextureRecipe recipe);
void texture_finish(Texture *texture);
