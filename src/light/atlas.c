#include "light/atlas.h"

#include <math.h>
#include <string.h>

#include "image/texels.h"
#include "light/convolve.h"

// Brighter than any sun, and far from overflowing.
static const float BRIGHTEST = 1e12F;

AtlasLayout atlas_layout(int source_width) {
    // A few texels span each chart's lobe.
    static const int widths[CHART_WHITE] = {0, 320, 160, 128, 96, 64, 48, 48, 48, 48, 48, 48};
    int mirror = CLAMP(source_width, NARROWEST_MIRROR, WIDEST_MIRROR) & ~1;
    AtlasLayout layout = {.width = mirror + 2};
    for (int chart = 0, x = 0, y = 0; chart < CHART_COUNT; chart++) {
        int width = chart == CHART_MIRROR ? mirror
                    : chart < CHART_WHITE ? widths[chart]
                                          : ALBEDO_TABLE_SIDE;
        int height = chart == CHART_ALBEDOS ? width : width / 2;
        if (x + width + 2 > layout.width) {
            x = 0;
            y = layout.height;
        }
        layout.charts[chart] = (Region){x + 1, y + 1, width, height};
        layout.height = MAX(layout.height, y + height + 2);
        x += width + 2;
    }
    return layout;
}

AtlasLayout atlas_layout_of(const TextureLevel *atlas) {
    return atlas_layout(atlas->width - 2);
}

// The texels of the source that one of the result takes, along one axis: a box when it shrinks, and
// a tent when it grows. Both keep the sum of the light.
typedef struct {
    double low, high;
} Window;

static Window window_of(int index, int from, int to) {
    double scale = (double)from / to;
    double middle = (index + 0.5) * scale;
    return (Window){middle - MAX(scale, 1) / 2, middle + MAX(scale, 1) / 2};
}

static float share_of(Window window, int texel) {
    return (float)((MIN(window.high, texel + 1) - MAX(window.low, texel)) /
                   (window.high - window.low));
}

static void resample_texel(const Texture *texture, Window across, Window down, float *out) {
    const TextureLevel *source = texture->levels;
    for (int y = (int)floor(down.low); y < down.high; y++) {
        for (int x = (int)floor(across.low); x < across.high; x++) {
            int column = x < 0 ? source->width - 1 : x < source->width ? x : 0;
            size_t texel =
                (size_t)CLAMP(y, 0, source->height - 1) * (size_t)source->width + (size_t)column;
            float share = share_of(across, x) * share_of(down, y);
            for (size_t channel = 0; channel < 3; channel++) {
                float light = load_sample(texture->type, source->texels, 4 * texel + channel);
                out[channel] += share * CLAMP(light, 0, BRIGHTEST);
            }
        }
    }
}

static void resample(const Texture *texture, const TextureLevel *atlas, Region chart) {
    const TextureLevel *source = texture->levels;
    for (int y = 0; y < chart.height; y++) {
        Window down = window_of(y, source->height, chart.height);
        for (int x = 0; x < chart.width; x++) {
            resample_texel(texture, window_of(x, source->width, chart.width), down,
                           atlas_texel(atlas, chart.x + x, chart.y + y));
        }
    }
}

// Beyond a pole lies the other side of the same row.
static void add_border(const TextureLevel *atlas, Region chart) {
    for (int y = -1; y <= chart.height; y++) {
        int row = CLAMP(y, 0, chart.height - 1);
        for (int x = -1; x <= chart.width; x += row == y ? chart.width + 1 : 1) {
            int column = (x + chart.width + (row == y ? 0 : chart.width / 2)) % chart.width;
            memcpy(atlas_texel(atlas, chart.x + x, chart.y + y),
                   atlas_texel(atlas, chart.x + column, chart.y + row), 4 * sizeof(float));
        }
    }
}

TextureLevel atlas_filter(const Texture *source) {
    AtlasLayout layout = atlas_layout(source->levels->width);
    TextureLevel atlas = {
        layout.width, layout.height,
        memory_zeroed((size_t)layout.width * (size_t)layout.height, 4 * sizeof(float))};
    resample(source, &atlas, layout.charts[CHART_MIRROR]);
    convolve_charts(&atlas, &layout);
    Region white = layout.charts[CHART_WHITE];
    for (int i = 0; i < 4 * white.width * white.height; i++) {
        atlas_texel(&atlas, white.x, white.y + i / (4 * white.width))[i % (4 * white.width)] = 1;
    }
    for (int chart = 0; chart <= CHART_WHITE; chart++) {
        add_border(&atlas, layout.charts[chart]);
    }
    return atlas;
}
