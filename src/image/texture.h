// An image made ready for sampling: RGBA levels that upload as they are.
// Mipmaps are built here so that they are the same on every driver.
#pragma once

#include "base/buffer.h"
#include "image/remap.h"
#include "image/resolve.h"

enum { MAX_TEXTURE_LEVELS = 15 };

typedef struct {
    bool defringe;
    bool linear;   // decode from sRGB
    bool is_data;  // not a colour, so floats are not encoded either
    bool compact;  // 8-bit sRGB may stay that, for the driver to decode
    bool is_light; // a file's floats are taken as they are, whatever their alpha
    bool mipmaps;
    bool for_shader;
    bool upright;   // its first row is the bottom one, as a user's shader expects
    bool portable;  // never 8-bit, which llvmpipe filters differently from one processor to another
    float coverage; // if not 0, each level keeps the share of texels with this much alpha
    Region crop;    // if not empty, only this part; it lies within the image
    Remap remap;    // of a whole file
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
    bool is_srgb; // by TextureRecipe.compact
    bool is_cube; // so its one level is the first of six faces, and the others follow in memory
    size_t size;  // in bytes, over all levels
    int level_count;
    TextureLevel levels[MAX_TEXTURE_LEVELS];
} Texture;

// An upper bound on the size of the texture that a picture would give. `header` has its size and
// whether it may have alpha.
size_t texture_size_bound(const Image *header, SampleType type, TextureRecipe recipe);
// Appends what tells one recipe from another.
void texture_recipe_key(const TextureRecipe *recipe, Buffer *key);

// A copy of the part that `crop` names, or of all if that is empty.
TextureLevel texture_level_copy(const TextureLevel *level, SampleType type, Region crop);
// Takes over the picture, which is RGBA with straight alpha, and already cropped. Floats are not
// decoded from sRGB.
void texture_init(Texture *texture, TextureLevel picture, SampleType type, TextureRecipe recipe);
// What describes them stays.
void texture_drop_texels(Texture *texture);
void texture_finish(Texture *texture);
