#include "image/texture.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/memory.h"
#include "image/srgb.h"

// Each of 16-bit input, linear light and premultiplying needs more than 8 bits to keep the
// output's 8; premultiplying on top of either other needs floats.
static SampleType storage_for(bool wide, bool linear, bool premultiplied) {
    if (premultiplied && (wide || linear)) {
        return SAMPLE_FLOAT;
    }
    return wide || linear || premultiplied ? SAMPLE_U16 : SAMPLE_U8;
}

static size_t sample_count(const TextureLevel *level) {
    return (size_t)level->width * (size_t)level->height * 4;
}

static TextureLevel half_of(const TextureLevel *level) {
    return (TextureLevel){.width = MAX(level->width / 2, 1), .height = MAX(level->height / 2, 1)};
}

size_t texture_size_bound(const Image *header, TextureRecipe recipe) {
    TextureLevel level = {.width = header->width, .height = header->height};
    size_t samples = sample_count(&level);
    while (recipe.mipmaps && sample_count(&level) > 4) {
        level = half_of(&level);
        samples += sample_count(&level);
    }
    bool premultiplied = recipe.defringe && header->channels == 4;
    return samples * sample_size(storage_for(header->wide, recipe.linear, premultiplied));
}

static inline float load(SampleType type, const void *samples, size_t index) {
    if (type == SAMPLE_U8) {
        return (float)((const uint8_t *)samples)[index] / UINT8_MAX;
    }
    return type == SAMPLE_U16 ? (float)((const uint16_t *)samples)[index] / UINT16_MAX
                              : ((const float *)samples)[index];
}

static inline void store(SampleType type, void *samples, size_t index, float value) {
    if (type == SAMPLE_U8) {
        ((uint8_t *)samples)[index] = quantize(value);
    } else if (type == SAMPLE_U16) {
        ((uint16_t *)samples)[index] = (uint16_t)(MIN(value, 1) * UINT16_MAX + 0.5F);
    } else {
        ((float *)samples)[index] = value;
    }
}

static void *convert(const Texture *texture, const Image *image, bool linear) {
    size_t count = sample_count(&texture->levels[0]);
    void *texels = memory_allocate(count, sample_size(texture->type));
    SampleType source = image->wide ? SAMPLE_U16 : SAMPLE_U8;
    const float *decoded = linear ? srgb_decode_table() : NULL;
    for (size_t i = 0; i < count; i += 4) {
        float alpha = load(source, image->samples, i + 3);
        for (size_t channel = 0; channel < 3; channel++) {
            float value = load(source, image->samples, i + channel);
            value = decoded ? decoded[(int)(value * UINT16_MAX + 0.5F)] : value;
            store(texture->type, texels, i + channel,
                  texture->premultiplied ? value * alpha : value);
        }
        store(texture->type, texels, i + 3, alpha);
    }
    return texels;
}

// The texels of the larger level that one texel of the smaller covers, along one axis.
typedef struct {
    size_t first;
    int count;
    float weights[3];
} Footprint;

static Footprint footprint(int from, int to, int index) {
    size_t first = 2 * (size_t)index;
    if (from == 1) {
        return (Footprint){0, 1, {1}};
    }
    if (from % 2 == 0) {
        return (Footprint){first, 2, {0.5F, 0.5F}};
    }
    float size = (float)from;
    return (Footprint){
        first, 3, {(float)(to - index) / size, (float)to / size, (float)(index + 1) / size}};
}

static void shrink(SampleType type, const TextureLevel *from, const TextureLevel *to) {
    size_t out = 0;
    for (int y = 0; y < to->height; y++) {
        Footprint rows = footprint(from->height, to->height, y);
        for (int x = 0; x < to->width; x++) {
            Footprint columns = footprint(from->width, to->width, x);
            float sum[4] = {0};
            for (int row = 0; row < rows.count; row++) {
                size_t index =
                    ((rows.first + (size_t)row) * (size_t)from->width + columns.first) * 4;
                for (int column = 0; column < columns.count; column++) {
                    float weight = rows.weights[row] * columns.weights[column];
                    for (int channel = 0; channel < 4; channel++) {
                        sum[channel] += weight * load(type, from->texels, index++);
                    }
                }
            }
            for (int channel = 0; channel < 4; channel++) {
                store(type, to->texels, out++, sum[channel]);
            }
        }
    }
}

static inline uint8_t average(uint8_t a, uint8_t b) {
    return (uint8_t)((a + b + 1) / 2);
}

// The common case of shrink(), much faster. Averaging in pairs rounds as Mesa's glGenerateMipmap
// does, so minified textures match those of a plain OpenGL program.
static void shrink_even_bytes(const TextureLevel *from, const TextureLevel *to) {
    size_t stride = (size_t)from->width * 4;
    uint8_t *restrict out = to->texels;
    for (size_t y = 0; y < (size_t)to->height; y++) {
        const uint8_t *restrict upper = (const uint8_t *)from->texels + 2 * y * stride;
        const uint8_t *restrict lower = upper + stride;
        for (size_t x = 0; x < stride; x += 8) {
            for (size_t i = x; i < x + 4; i++) {
                *out++ = average(average(upper[i], upper[i + 4]), average(lower[i], lower[i + 4]));
            }
        }
    }
}

static void add_level(Texture *texture) {
    const TextureLevel *from = &texture->levels[texture->level_count - 1];
    TextureLevel *to = &texture->levels[texture->level_count++];
    *to = half_of(from);
    to->texels = memory_allocate(sample_count(to), sample_size(texture->type));
    if (texture->type == SAMPLE_U8 && from->width % 2 == 0 && from->height % 2 == 0) {
        shrink_even_bytes(from, to);
    } else {
        shrink(texture->type, from, to);
    }
}

void texture_init(Texture *texture, Image *image, TextureRecipe recipe) {
    static atomic_uint_least64_t last_serial;
    *texture = (Texture){.serial = ++last_serial,
                         .opaque = image_is_opaque(image),
                         .level_count = 1,
                         .levels = {{image->width, image->height, NULL}}};
    texture->premultiplied = recipe.defringe && !texture->opaque;
    texture->type = storage_for(image->wide, recipe.linear, texture->premultiplied);
    if (texture->premultiplied || recipe.linear) {
        texture->levels[0].texels = convert(texture, image, recipe.linear);
    } else {
        texture->levels[0].texels = image->samples;
        image->samples = NULL;
    }
    image_finish(image);
    while (recipe.mipmaps && sample_count(&texture->levels[texture->level_count - 1]) > 4) {
        add_level(texture);
    }
    for (int i = 0; i < texture->level_count; i++) {
        texture->size += sample_count(&texture->levels[i]) * sample_size(texture->type);
    }
}

void texture_finish(Texture *texture) {
    for (int i = 0; i < texture->level_count; i++) {
        free(texture->levels[i].texels);
    }
    *texture = (Texture){0};
}
