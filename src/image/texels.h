// The samples of a texture level as floats, whatever their type.
#pragma once

#include "base/memory.h"
#include "image/texture.h"

static inline size_t sample_count(const TextureLevel *level) {
    return (size_t)level->width * (size_t)level->height * 4;
}

static inline TextureLevel half_of(const TextureLevel *level) {
    return (TextureLevel){.width = MAX(level->width / 2, 1), .height = MAX(level->height / 2, 1)};
}

static inline float load_sample(SampleType type, const void *samples, size_t index) {
    if (type == SAMPLE_U8) {
        return (float)((const uint8_t *)samples)[index] / UINT8_MAX;
    }
    return type == SAMPLE_U16 ? (float)((const uint16_t *)samples)[index] / UINT16_MAX
                              : ((const float *)samples)[index];
}

static inline void store_sample(SampleType type, void *samples, size_t index, float value) {
    if (type == SAMPLE_U8) {
        ((uint8_t *)samples)[index] = quantize(value);
    } else if (type == SAMPLE_U16) {
        ((uint16_t *)samples)[index] = (uint16_t)(MIN(value, 1) * UINT16_MAX + 0.5F);
    } else {
        ((float *)samples)[index] = value;
    }
}

// Large levels are worked on in strips, on every core.
enum { STRIP_ROWS = 256 };

static inline size_t strip_count(const TextureLevel *level) {
    return (size_t)(level->height + STRIP_ROWS - 1) / STRIP_ROWS;
}

static inline TextureLevel level_strip(const TextureLevel *level, SampleType type, int rows,
                                       size_t strip) {
    size_t row_size = (size_t)level->width * 4 * sample_size(type);
    return (TextureLevel){level->width, MIN(rows, level->height - (int)strip * rows),
                          (uint8_t *)level->texels + strip * (size_t)rows * row_size};
}
