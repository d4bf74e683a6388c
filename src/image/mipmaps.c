#include "image/mipmaps.h"

#include <stdlib.h>

#include "base/threads.h"
#include "image/srgb.h"
#include "image/texels.h"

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
                        sum[channel] += weight * load_sample(type, from->texels, index++);
                    }
                }
            }
            for (int channel = 0; channel < 4; channel++) {
                store_sample(type, to->texels, out++, sum[channel]);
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

// The same sums as shrink(), in a form that vectorises.
ALWAYS_INLINE void shrink_even(SampleType type, const TextureLevel *from, const TextureLevel *to) {
    size_t stride = (size_t)from->width * 4;
    const void *restrict in = from->texels;
    void *restrict out = to->texels;
    for (size_t y = 0; y < (size_t)to->height; y++) {
        for (size_t x = 0; x < stride / 2; x += 4) {
            for (size_t channel = 0; channel < 4; channel++) {
                size_t upper = 2 * y * stride + 2 * x + channel;
                float sum = 0.25F * load_sample(type, in, upper) +
                            0.25F * load_sample(type, in, upper + 4) +
                            0.25F * load_sample(type, in, upper + stride) +
                            0.25F * load_sample(type, in, upper + stride + 4);
                store_sample(type, out, y * stride / 2 + x + channel, sum);
            }
        }
    }
}

// Colour is averaged in linear light.
static void shrink_srgb(const TextureLevel *from, const TextureLevel *to) {
    const uint16_t *decoded = srgb_decode_bytes();
    const uint8_t *encoded = srgb_encode_table();
    size_t stride = (size_t)from->width * 4;
    uint8_t *restrict out = to->texels;
    for (size_t y = 0; y < (size_t)to->height; y++) {
        const uint8_t *restrict upper = (const uint8_t *)from->texels + 2 * y * stride;
        const uint8_t *restrict lower = upper + stride;
        for (size_t x = 0; x < stride; x += 8) {
            for (size_t i = x; i < x + 3; i++) {
                *out++ = encoded[(decoded[upper[i]] + decoded[upper[i + 4]] + decoded[lower[i]] +
                                  decoded[lower[i + 4]] + 2) /
                                 4];
            }
            *out++ = (uint8_t)((upper[x + 3] + upper[x + 7] + lower[x + 3] + lower[x + 7] + 2) / 4);
        }
    }
}

static void shrink_odd_srgb(const TextureLevel *from, const TextureLevel *to) {
    const uint16_t *decoded = srgb_decode_bytes();
    const uint8_t *encoded = srgb_encode_table();
    const uint8_t *in = from->texels;
    uint16_t *large = memory_zeroed(sample_count(from), sizeof *large);
    uint16_t *small = memory_zeroed(sample_count(to), sizeof *small);
    for (size_t i = 0; i < sample_count(from); i++) {
        large[i] = i % 4 == 3 ? (uint16_t)(in[i] * 257) : decoded[in[i]];
    }
    shrink(SAMPLE_U16, &(TextureLevel){from->width, from->height, large},
           &(TextureLevel){to->width, to->height, small});
    for (size_t i = 0; i < sample_count(to); i++) {
        ((uint8_t *)to->texels)[i] = i % 4 == 3 ? narrow_sample(small[i]) : encoded[small[i]];
    }
    free(small);
    free(large);
}

// Rows of the latest level, from a level with even sides.
static void shrink_strip(void *context, size_t strip) {
    const Texture *texture = context;
    TextureLevel from = level_strip(&texture->levels[texture->level_count - 2], texture->type,
                                    2 * STRIP_ROWS, strip);
    TextureLevel to =
        level_strip(&texture->levels[texture->level_count - 1], texture->type, STRIP_ROWS, strip);
    if (texture->is_srgb) {
        shrink_srgb(&from, &to);
    } else if (texture->type == SAMPLE_U8) {
        shrink_even_bytes(&from, &to);
    } else if (texture->type == SAMPLE_U16) {
        shrink_even(SAMPLE_U16, &from, &to);
    } else {
        shrink_even(SAMPLE_FLOAT, &from, &to);
    }
}

static void add_level(Texture *texture) {
    const TextureLevel *from = &texture->levels[texture->level_count - 1];
    TextureLevel *to = &texture->levels[texture->level_count++];
    *to = half_of(from);
    to->texels = memory_allocate(sample_count(to), sample_size(texture->type));
    if (from->width % 2 == 0 && from->height % 2 == 0) {
        parallel_for(strip_count(to), processor_count(), shrink_strip, texture);
    } else if (texture->is_srgb) {
        shrink_odd_srgb(from, to);
    } else {
        shrink(texture->type, from, to);
    }
}

static uint16_t alpha_rank(const Texture *texture, const TextureLevel *level, size_t texel) {
    return (uint16_t)(MIN(load_sample(texture->type, level->texels, 4 * texel + 3), 1) *
                          UINT16_MAX +
                      0.5F);
}

static void set_alpha(const Texture *texture, const TextureLevel *level, size_t texel,
                      float alpha) {
    float earlier = load_sample(texture->type, level->texels, 4 * texel + 3);
    for (size_t i = 4 * texel; texture->premultiplied && earlier > 0 && i < 4 * texel + 3; i++) {
        store_sample(texture->type, level->texels, i,
                     load_sample(texture->type, level->texels, i) * alpha / earlier);
    }
    store_sample(texture->type, level->texels, 4 * texel + 3, alpha);
}

// Scales alpha so that `share` of the texels reach the threshold. A regular pattern shrinks to many
// equal texels, so just enough of those are picked, by a fixed random sequence.
static void keep_share(const Texture *texture, const TextureLevel *level, float threshold,
                       double share) {
    size_t count = sample_count(level) / 4;
    size_t *ranks = memory_zeroed(UINT16_MAX + 1, sizeof *ranks);
    for (size_t i = 0; i < count; i++) {
        ranks[alpha_rank(texture, level, i)]++;
    }
    size_t wanted = (size_t)(share * (double)count + 0.5);
    uint16_t border = UINT16_MAX;
    for (; border > 1 && (ranks[border] < wanted || ranks[border] == 0); border--) {
        wanted -= ranks[border];
    }
    size_t equal = ranks[border];
    float scale = equal > 0 ? threshold * UINT16_MAX / (float)border : 1;
    uint64_t random = count;
    for (size_t i = 0; i < count; i++) {
        uint16_t rank = alpha_rank(texture, level, i);
        bool reaches = rank > border;
        if (rank == border && equal > 0) {
            random = random * 6364136223846793005U + 1442695040888963407U;
            reaches = (random >> 32) % equal-- < wanted;
            wanted -= reaches;
        }
        // A step either side of the threshold, for rounding.
        float alpha = (float)rank / UINT16_MAX * scale;
        alpha = reaches ? MAX(alpha, threshold + 1.0F / 255) : MIN(alpha, threshold - 1.0F / 255);
        set_alpha(texture, level, i, CLAMP(alpha, 0, 1));
    }
    free(ranks);
}

void texture_add_mipmaps(Texture *texture, float coverage) {
    while (sample_count(&texture->levels[texture->level_count - 1]) > 4) {
        add_level(texture);
    }
    if (coverage == 0 || texture->opaque) {
        return;
    }
    size_t count = sample_count(&texture->levels[0]) / 4;
    size_t reaching = 0;
    for (size_t i = 0; i < count; i++) {
        reaching += load_sample(texture->type, texture->levels[0].texels, 4 * i + 3) >= coverage;
    }
    for (int i = 1; reaching > 0 && reaching < count && i < texture->level_count; i++) {
        keep_share(texture, &texture->levels[i], coverage, (double)reaching / (double)count);
    }
}
