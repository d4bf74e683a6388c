#include "image/palette.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "base/array.h"

enum { REFINEMENTS = 2, DITHER_LEVELS = 64 };

typedef struct {
    uint8_t rgb[3];
    float weight;
} Shade;

// Shades that one entry stands for.
typedef struct {
    size_t first, count;
    double weight, sums[3], squares[3];
} Cluster;

// Two entries, and at how many of the dither's levels the second is taken.
typedef struct {
    uint8_t near, far, share, is_known;
} Mix;

struct Palette {
    // For each of the 2^24 colours; only the pages that are used take memory.
    union {
        uint32_t count; // before choosing
        Mix mix;        // after
    } * table;
    ARRAY(Shade) shades;
    int count;
    int32_t channels[3][PALETTE_SIZE];
};

static size_t key_of(const uint8_t rgb[3]) {
    return (size_t)rgb[0] << 16 | (size_t)rgb[1] << 8 | rgb[2];
}

Palette *palette_create(void) {
    Palette *palette = memory_zeroed(1, sizeof *palette);
    palette->table = memory_zeroed(1 << 24, sizeof *palette->table);
    return palette;
}

void palette_destroy(Palette *palette) {
    array_finish(&palette->shades);
    free(palette->table);
    free(palette);
}

void palette_count(Palette *palette, const uint8_t rgb[3]) {
    uint32_t *count = &palette->table[key_of(rgb)].count;
    if (*count == 0) {
        array_push(&palette->shades, (Shade){{rgb[0], rgb[1], rgb[2]}, 0});
    }
    *count += *count < UINT32_MAX;
}

static void cluster_add(Cluster *cluster, const Shade *shade) {
    cluster->count++;
    cluster->weight += shade->weight;
    for (int c = 0; c < 3; c++) {
        cluster->sums[c] += (double)shade->weight * shade->rgb[c];
        cluster->squares[c] += (double)shade->weight * shade->rgb[c] * shade->rgb[c];
    }
}

static double spread(const Cluster *cluster, int c) {
    return cluster->count > 1
               ? cluster->squares[c] - cluster->sums[c] * cluster->sums[c] / cluster->weight
               : 0;
}

// At its mean in channel `c`. Returns the upper part.
static Cluster split(Shade *shades, Cluster *cluster, int c) {
    double mean = cluster->sums[c] / cluster->weight;
    size_t end = cluster->first + cluster->count;
    Cluster lower = {.first = cluster->first};
    Cluster upper = {0};
    for (size_t i = lower.first; i < end; i++) {
        Shade shade = shades[i];
        if (shade.rgb[c] <= mean) {
            shades[i] = shades[lower.first + lower.count];
            shades[lower.first + lower.count] = shade;
        }
        cluster_add(shade.rgb[c] <= mean ? &lower : &upper, &shade);
    }
    upper.first = lower.first + lower.count;
    *cluster = lower;
    return upper;
}

static void split_widest(Palette *palette, Cluster *clusters, int most) {
    while (palette->count < most) {
        int best = 0;
        for (int i = 0; i < 3 * palette->count; i++) {
            best =
                spread(&clusters[i / 3], i % 3) > spread(&clusters[best / 3], best % 3) ? i : best;
        }
        if (spread(&clusters[best / 3], best % 3) < 0.25) {
            return;
        }
        clusters[palette->count++] = split(palette->shades.items, &clusters[best / 3], best % 3);
    }
}

static int nearest(const Palette *palette, int red, int green, int blue) {
    int32_t best = INT32_MAX;
    for (int32_t i = 0; i < palette->count; i++) {
        int32_t r = palette->channels[0][i] - red;
        int32_t g = palette->channels[1][i] - green;
        int32_t b = palette->channels[2][i] - blue;
        int32_t score = (r * r + g * g + b * b) * PALETTE_SIZE + i;
        best = MIN(best, score);
    }
    return best % PALETTE_SIZE;
}

static void take_means(Palette *palette, const Cluster *clusters) {
    for (int i = 0; i < palette->count; i++) {
        for (int c = 0; c < 3 && clusters[i].count > 0; c++) {
            palette->channels[c][i] = (int32_t)lround(clusters[i].sums[c] / clusters[i].weight);
        }
    }
}

int palette_choose(Palette *palette, int most, uint8_t chosen[PALETTE_SIZE][3]) {
    Cluster clusters[PALETTE_SIZE] = {0};
    Shade *shades = palette->shades.items;
    for (size_t i = 0; i < palette->shades.count; i++) {
        shades[i].weight = (float)palette->table[key_of(shades[i].rgb)].count;
        palette->table[key_of(shades[i].rgb)].count = 0;
        cluster_add(clusters, &shades[i]);
    }
    palette->count = 1;
    split_widest(palette, clusters, most);
    take_means(palette, clusters);
    for (int round = 0; round < REFINEMENTS; round++) {
        memset(clusters, 0, sizeof clusters);
        for (size_t i = 0; i < palette->shades.count; i++) {
            const uint8_t *rgb = shades[i].rgb;
            cluster_add(&clusters[nearest(palette, rgb[0], rgb[1], rgb[2])], &shades[i]);
        }
        take_means(palette, clusters);
    }
    for (int i = 0; i < 3 * palette->count; i++) {
        chosen[i / 3][i % 3] = (uint8_t)palette->channels[i % 3][i / 3];
    }
    return palette->count;
}

// The nearest entry, and one on the other side of the colour.
static Mix mix_for(const Palette *palette, const uint8_t rgb[3]) {
    int near = nearest(palette, rgb[0], rgb[1], rgb[2]);
    int miss[3];
    for (int c = 0; c < 3; c++) {
        miss[c] = rgb[c] - palette->channels[c][near];
    }
    int far = nearest(palette, rgb[0] + 2 * miss[0], rgb[1] + 2 * miss[1], rgb[2] + 2 * miss[2]);
    int along = 0;
    int length = 0;
    for (int c = 0; c < 3; c++) {
        int step = palette->channels[c][far] - palette->channels[c][near];
        along += step * miss[c];
        length += step * step;
    }
    int share = length > 0 ? CLAMP(DITHER_LEVELS * along / length, 0, DITHER_LEVELS) : 0;
    return (Mix){(uint8_t)near, (uint8_t)far, (uint8_t)share, true};
}

uint8_t palette_index(Palette *palette, const uint8_t rgb[3], int x, int y) {
    Mix *mix = &palette->table[key_of(rgb)].mix;
    if (!mix->is_known) {
        *mix = mix_for(palette, rgb);
    }
    int level = 0; // of Bayer's 8x8 matrix
    for (int bit = 0; bit < 3; bit++) {
        level = 4 * level + 2 * ((x ^ y) >> bit & 1) + (y >> bit & 1);
    }
    return level < mix->share ? mix->far : mix->near;
}
