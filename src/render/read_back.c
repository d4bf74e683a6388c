// The way from the main framebuffer to an image.
#include "render/painter.h"

// Rows are read in the framebuffer's own format, which drivers copy without converting, in strips
// that are still in the cache when they are converted.
enum { STRIP_SIZE = 256 << 10 };

// llvmpipe compiles the shader of its blit in every run, and keeps ours in its cache.
static void resolve_by_drawing(Painter *painter, Region region) {
    GLint viewport[4];
    glGetIntegerv(GL_VIEWPORT, viewport);
    glViewport(region.x, region.y, region.width, region.height);
    state_set_blend(&BLEND_OFF);
    draw_screen(painter, PROGRAM_RESOLVE, &painter->renderer->main, (Point){0}, 0);
    glViewport(viewport[0], viewport[1], viewport[2], viewport[3]);
}

void bind_for_reading(Painter *painter, Region region) {
    Renderer *renderer = painter->renderer;
    TargetSpec spec = renderer->main.spec;
    glBindFramebuffer(GL_FRAMEBUFFER, renderer->main.framebuffer);
    if (spec.samples == 1) {
        return;
    }
    spec.samples = 1;
    spec.depth = 0;
    if (!target_prepare(&renderer->resolved, &spec, &painter->why)) {
        return;
    }
    painter_select_sample(painter, -1);
    if ((renderer->driver->llvmpipe && renderer->driver->max_samples == 4) ||
        scene_resolves_as_viewed(painter->scene)) {
        resolve_by_drawing(painter, region);
    } else {
        int right = region.x + region.width;
        int top = region.y + region.height;
        glBindFramebuffer(GL_READ_FRAMEBUFFER, renderer->main.framebuffer);
        glBlitFramebuffer(region.x, region.y, right, top, region.x, region.y, right, top,
                          GL_COLOR_BUFFER_BIT, GL_NEAREST);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, renderer->resolved.framebuffer);
    }
}

Image image_for_scene(const Scene *scene, int width, int height) {
    bool is_opaque = scene->settings.alpha == ALPHA_OPAQUE;
    bool is_deep = scene->depth != DEPTH_8;
    Image image = {width,
                   height,
                   is_opaque && !is_deep ? 3 : 4,
                   .wide = scene->depth == DEPTH_16,
                   .is_float = scene->depth == DEPTH_FLOAT,
                   .is_rgb = is_opaque && is_deep};
    image_allocate(&image);
    return image;
}

void picture_allocate(Picture *picture, const Scene *scene, int width, int height) {
    if (picture->as_floats) {
        picture->floats = (TextureLevel){
            width, height, memory_allocate((size_t)width * (size_t)height, sizeof(vec4))};
    } else {
        picture->image = image_for_scene(scene, width, height);
    }
}

void picture_finish(Picture *picture) {
    free(picture->floats.texels);
    picture->floats.texels = NULL;
    image_finish(&picture->image);
}

static size_t resolve_row(const ResolveRules *rules, const void *pixels, size_t count,
                          const Picture *picture, bool is_data, int row) {
    if (picture->as_floats) {
        float *floats = (float *)picture->floats.texels + 4 * count * (size_t)row;
        if (is_data) {
            resolve_as_stored(rules, pixels, count, floats);
        }
        return is_data ? 0 : resolve_to_floats(rules, pixels, count, floats);
    }
    void *out = image_row(&picture->image, row);
    if (picture->image.is_float) {
        resolve_as_stored(rules, pixels, count, out);
        return 0;
    }
    return picture->image.wide ? resolve_to_words(rules, pixels, count, out)
                               : resolve_pixels(rules, pixels, count, out);
}

size_t read_back(Painter *painter, Region region, Picture *picture, int first_row) {
    ResolveRules rules =
        scene_resolve_rules(painter->scene, main_target_type(&painter->scene->settings));
    region.y -= painter->band.y;
    if (!painter_failed(painter)) {
        bind_for_reading(painter, region);
    }
    if (painter_failed(painter)) {
        return 0;
    }
    size_t row_size = (size_t)region.width * 4 * sample_size(rules.type);
    int strip_rows = (int)MAX(STRIP_SIZE / row_size, 1);
    uint8_t *strip = memory_zeroed((size_t)strip_rows, row_size);
    size_t clipped = 0;
    for (int bottom = 0; bottom < region.height; bottom += strip_rows) {
        int rows = MIN(strip_rows, region.height - bottom);
        glReadPixels(region.x, region.y + bottom, region.width, rows, GL_RGBA,
                     gl_sample_type(rules.type), strip);
        for (int row = 0; row < rows; row++) {
            int from_top = first_row + region.height - 1 - bottom - row;
            clipped += resolve_row(&rules, strip + (size_t)row * row_size, (size_t)region.width,
                                   picture, painter->scene->is_data, from_top);
        }
    }
    free(strip);
    return rules.backed ? 0 : clipped;
}
