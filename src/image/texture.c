#include "image/texture.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/threads.h"
#include "image/mipmaps.h"
#include "image/srgb.h"
#include "image/texels.h"

// Each of 16-bit input, linear light and premultiplying needs more than 8 bits to keep the
// output's 8; premultiplying on top of either other needs floats.
static SampleType storage_for(SampleType source, bool linear, bool premultiplied) {
    if (source == SAMPLE_FLOAT || (premultiplied && (source == SAMPLE_U16 || linear))) {
        return SAMPLE_FLOAT;
    }
    return linear || premultiplied ? SAMPLE_U16 : source;
}

static bool stays_srgb(SampleType source, TextureRecipe recipe) {
    return recipe.compact && recipe.linear && source == SAMPLE_U8;
}

size_t texture_size_bound(const Image *header, SampleType type, TextureRecipe recipe) {
    TextureLevel level = {.width = header->width, .height = header->height};
    if (recipe.crop.width > 0) {
        level = (TextureLevel){.width = recipe.crop.width, .height = recipe.crop.height};
    }
    size_t samples = sample_count(&level);
    while (recipe.mipmaps && sample_count(&level) > 4) {
        level = half_of(&level);
        samples += sample_count(&level);
    }
    bool premultiplied = recipe.defringe && header->channels == 4;
    SampleType storage =
        stays_srgb(type, recipe) ? type : storage_for(type, recipe.linear, premultiplied);
    return samples * sample_size(recipe.portable && storage == SAMPLE_U8 ? SAMPLE_U16 : storage);
}

void texture_recipe_key(const TextureRecipe *recipe, Buffer *key) {
    bool switches[] = {recipe->defringe, recipe->linear,   recipe->is_data,
                       recipe->compact,  recipe->mipmaps,  recipe->upright,
                       recipe->portable, recipe->is_light, recipe->for_shader};
    buffer_append(key, switches, sizeof switches);
    buffer_append(key, &recipe->coverage, sizeof recipe->coverage);
    buffer_append(key, &recipe->crop, sizeof recipe->crop);
    buffer_append(key, &recipe->remap, sizeof recipe->remap);
}

TextureLevel texture_level_copy(const TextureLevel *level, SampleType type, Region crop) {
    crop = crop.width > 0 ? crop : (Region){0, 0, level->width, level->height};
    size_t texel_size = 4 * sample_size(type);
    size_t row_size = (size_t)crop.width * texel_size;
    uint8_t *texels = memory_allocate((size_t)crop.height, row_size);
    for (int y = 0; y < crop.height; y++) {
        size_t first = (size_t)(crop.y + y) * (size_t)level->width + (size_t)crop.x;
        memcpy(texels + (size_t)y * row_size, (const uint8_t *)level->texels + first * texel_size,
               row_size);
    }
    return (TextureLevel){crop.width, crop.height, texels};
}

static bool is_opaque(const TextureLevel *level, SampleType type) {
    return image_is_opaque(&(Image){level->width, level->height, 4, type == SAMPLE_U16,
                                    level->texels, .is_float = type == SAMPLE_FLOAT});
}

static void premultiply_srgb(const TextureLevel *level) {
    const uint16_t *decoded = srgb_decode_bytes();
    const uint8_t *encoded = srgb_encode_table();
    uint8_t *samples = level->texels;
    for (uint8_t *texel = samples; texel < samples + sample_count(level); texel += 4) {
        for (int channel = 0; texel[3] < UINT8_MAX && channel < 3; channel++) {
            texel[channel] = encoded[decoded[texel[channel]] * texel[3] / UINT8_MAX];
        }
    }
}

// `values` has the colour that each whole-numbered sample stands for.
ALWAYS_INLINE void convert_samples(SampleType from, SampleType to, const TextureLevel *picture,
                                   const float *values, bool premultiplied, void *restrict out) {
    const void *restrict in = picture->texels;
    for (size_t i = 0, count = sample_count(picture); i < count; i += 4) {
        float alpha = load_sample(from, in, i + 3);
        float factor = premultiplied ? alpha : 1;
        for (size_t j = i; j < i + 3; j++) {
            size_t whole = from == SAMPLE_U8 ? ((const uint8_t *)in)[j] : ((const uint16_t *)in)[j];
            store_sample(to, out, j,
                         (from == SAMPLE_FLOAT ? load_sample(from, in, j) : values[whole]) *
                             factor);
        }
        store_sample(to, out, i + 3, alpha);
    }
}

// What convert_samples() gives for an opaque picture, by a table.
static void widen_opaque(const TextureLevel *picture, const float *values, uint16_t *restrict out) {
    uint16_t wide[UINT8_MAX + 1];
    for (size_t i = 0; i <= UINT8_MAX; i++) {
        store_sample(SAMPLE_U16, wide, i, values[i]);
    }
    const uint8_t *restrict in = picture->texels;
    for (size_t i = 0, count = sample_count(picture); i < count; i++) {
        out[i] = wide[in[i]];
    }
}

typedef struct {
    const Texture *texture;
    const TextureLevel *picture;
    SampleType from;
    const float *values;
    TextureLevel converted;
} Conversion;

static void convert_strip(void *context, size_t strip) {
    const Conversion *job = context;
    const Texture *texture = job->texture;
    TextureLevel rows = level_strip(job->picture, job->from, STRIP_ROWS, strip);
    void *out = level_strip(&job->converted, texture->type, STRIP_ROWS, strip).texels;
    if (job->from == SAMPLE_U8 && texture->opaque) {
        widen_opaque(&rows, job->values, out);
    } else if (job->from == SAMPLE_U8 && texture->type == SAMPLE_U16) {
        convert_samples(SAMPLE_U8, SAMPLE_U16, &rows, job->values, texture->premultiplied, out);
    } else if (job->from == SAMPLE_U8) {
        convert_samples(SAMPLE_U8, SAMPLE_FLOAT, &rows, job->values, texture->premultiplied, out);
    } else {
        convert_samples(job->from, texture->type, &rows, job->values, texture->premultiplied, out);
    }
}

static void *convert(const Texture *texture, const TextureLevel *picture, SampleType from,
                     bool linear) {
    size_t steps = from == SAMPLE_U16 ? UINT16_MAX : UINT8_MAX;
    float *values = memory_allocate(steps + 1, sizeof *values);
    for (size_t i = 0; i <= steps; i++) {
        values[i] = linear ? srgb_decode((float)(i * (UINT16_MAX / steps)) / UINT16_MAX)
                           : (float)i / (float)steps;
    }
    void *texels = memory_allocate(sample_count(picture), sample_size(texture->type));
    parallel_for(
        strip_count(picture), processor_count(), convert_strip,
        &(Conversion){texture, picture, from, values, {picture->width, picture->height, texels}});
    free(values);
    return texels;
}

static void widen(Texture *texture) {
    for (TextureLevel *level = texture->levels; level < texture->levels + texture->level_count;
         level++) {
        uint16_t *wide = memory_allocate(sample_count(level), sizeof *wide);
        for (size_t i = 0; i < sample_count(level); i++) {
            wide[i] = (uint16_t)(((const uint8_t *)level->texels)[i] * 257);
        }
        free(level->texels);
        level->texels = wide;
    }
    texture->type = SAMPLE_U16;
}

static void turn_over(const TextureLevel *level, SampleType type) {
    size_t row_size = (size_t)level->width * 4 * sample_size(type);
    uint8_t *held = memory_allocate(row_size, 1);
    uint8_t *top = level->texels;
    for (uint8_t *bottom = top + row_size * (size_t)(level->height - 1); top < bottom;
         top += row_size, bottom -= row_size) {
        memcpy(held, top, row_size);
        memcpy(top, bottom, row_size);
        memcpy(bottom, held, row_size);
    }
    free(held);
}

void texture_init(Texture *texture, TextureLevel picture, SampleType type, TextureRecipe recipe) {
    static atomic_uint_least64_t last_serial;
    *texture = (Texture){.serial = ++last_serial,
                         .opaque = is_opaque(&picture, type),
                         .level_count = 1,
                         .levels = {picture}};
    texture->premultiplied = recipe.defringe && !texture->opaque;
    texture->is_srgb = stays_srgb(type, recipe);
    texture->type =
        texture->is_srgb ? type : storage_for(type, recipe.linear, texture->premultiplied);
    if (texture->is_srgb && texture->premultiplied) {
        premultiply_srgb(&picture);
    } else if (!texture->is_srgb &&
               (texture->premultiplied || (recipe.linear && type != SAMPLE_FLOAT))) {
        texture->levels[0].texels = convert(texture, &picture, type, recipe.linear);
        free(picture.texels);
    }
    if (recipe.mipmaps) {
        texture_add_mipmaps(texture, recipe.coverage);
    }
    if (recipe.portable && texture->type == SAMPLE_U8 && !texture->is_srgb) {
        widen(texture);
    }
    for (int i = 0; i < texture->level_count; i++) {
        texture->size += sample_count(&texture->levels[i]) * sample_size(texture->type);
        if (recipe.upright) {
            turn_over(&texture->levels[i], texture->type);
        }
    }
}

void texture_drop_texels(Texture *texture) {
    for (int i = 0; i < texture->level_count; i++) {
        free(texture->levels[i].texels);
        texture->levels[i].texels = NULL;
    }
}

void texture_finish(Texture *texture) {
    texture_drop_texels(texture);
    *texture = (Texture){0};
}
