// The main framebuffer's format and size.
#include "render/painter.h"

// The most bytes in one colour buffer; past this, the image is drawn in bands.
enum { BAND_SIZE = 256 << 20 };

static const struct {
    GLenum storage;
    SampleType type;
} formats[] = {
    [FORMAT_RGBA8] = {GL_RGBA8, SAMPLE_U8},
    [FORMAT_RGBA16] = {GL_RGBA16, SAMPLE_U16},
    [FORMAT_RGBA16F] = {GL_RGBA16F, SAMPLE_HALF},
    [FORMAT_RGBA32F] = {GL_RGBA32F, SAMPLE_FLOAT},
};

static int band_height(const Settings *settings) {
    SampleType widest =
        settings->sort == SORT_WEIGHTED ? SAMPLE_FLOAT : formats[settings->format].type;
    size_t row_size = (size_t)settings->width * (size_t)settings->samples * 4 * sample_size(widest);
    int rows = (int)MAX(BAND_SIZE / row_size / TILE_SIZE, 1) * TILE_SIZE;
    return MIN(rows, settings->height);
}

TargetSpec main_target_spec(const DrawOrder *order) {
    const Scene *scene = order->scene;
    const Settings *settings = &scene->settings;
    TargetSpec spec = {settings->width,
                       band_height(settings),
                       settings->samples,
                       {formats[settings->format].storage},
                       0};
    // Eight bits of linear light would band; a window stores them as sRGB too.
    if (settings->linear && settings->format == FORMAT_RGBA8) {
        spec.formats[0] = GL_SRGB8_ALPHA8;
    }
    for (size_t i = 0; i < scene->materials.count; i++) {
        spec.depth = scene->materials.items[i].depth_write ? GL_DEPTH_COMPONENT24 : spec.depth;
    }
    if (draw_order_needs_mask(order) || order->peels_while_drawing) {
        spec.depth = GL_DEPTH24_STENCIL8;
    }
    return spec;
}

SampleType main_target_type(const Settings *settings) {
    return formats[settings->format].type;
}
