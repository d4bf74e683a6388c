#include "image/sampling.h"

#include <math.h>

#include "image/texels.h"

static size_t wrapped(Wrap wrap, double position, int size) {
    double period = wrap == WRAP_MIRROR ? 2.0 * size : size;
    double within = wrap == WRAP_CLAMP ? position : position - period * floor(position / period);
    within = wrap == WRAP_MIRROR && within >= size ? period - 1 - within : within;
    return (size_t)fmin(fmax(within, 0), size - 1);
}

static double sample_level(const Texture *texture, const Sampler *sampler, int number,
                           Filter filter, const float uv[2], int channel) {
    const TextureLevel *level = &texture->levels[number];
    double x = (double)uv[0] * level->width;
    double y = (double)uv[1] * level->height;
    x = filter == FILTER_NEAREST ? floor(x) : x - 0.5;
    y = filter == FILTER_NEAREST ? floor(y) : y - 0.5;
    double sum = 0;
    for (int corner = 0; corner < 4; corner++) {
        double column = floor(x) + (corner & 1);
        double row = floor(y) + (corner >> 1);
        size_t texel = wrapped(sampler->wrap[1], row, level->height) * (size_t)level->width +
                       wrapped(sampler->wrap[0], column, level->width);
        sum += (1 - fabs(x - column)) * (1 - fabs(y - row)) *
               load_sample(texture->type, level->texels, 4 * texel + (size_t)channel);
    }
    return sum;
}

float texture_sample(const Texture *texture, const Sampler *sampler, float uv[3][2], int channel) {
    double width = texture->levels[0].width;
    double height = texture->levels[0].height;
    double level = log2(fmax(hypot(uv[1][0] * width, uv[1][1] * height),
                             hypot(uv[2][0] * width, uv[2][1] * height)));
    if (!(level > 0)) {
        return (float)sample_level(texture, sampler, 0, sampler->magnify, uv[0], channel);
    }
    level = fmin(sampler->between_levels == FILTER_NEAREST ? round(level) : level,
                 texture->level_count - 1);
    double share = level - floor(level);
    return (float)((1 - share) *
                       sample_level(texture, sampler, (int)level, sampler->minify, uv[0], channel) +
                   share * sample_level(texture, sampler, (int)ceil(level), sampler->minify, uv[0],
                                        channel));
}

void texture_texel_at(const Texture *texture, const Sampler *sampler, const float uv[2],
                      float texel[4]) {
    const TextureLevel *level = texture->levels;
    size_t column = wrapped(sampler->wrap[0], floor((double)uv[0] * level->width), level->width);
    size_t row = wrapped(sampler->wrap[1], floor((double)uv[1] * level->height), level->height);
    for (size_t channel = 0; channel < 4; channel++) {
        texel[channel] = load_sample(texture->type, level->texels,
                                     4 * (row * (size_t)level->width + column) + channel);
    }
}
