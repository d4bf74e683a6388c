#include "render/painter.h"

#include <string.h>

#include "scene/words.h"

static bool check_settings(const Scene *scene, const Driver *driver, Diagnostics *diagnostics) {
    const Settings *settings = &scene->settings;
    int most_samples = MIN(driver->max_samples, MOST_DRIVER_SAMPLES);
    if (MAX(settings->width, settings->height) > driver->max_image_size) {
        return source_report(&scene->source, diagnostics, STATUS_NO_DRIVER,
                             settings->spans[SETTING_SIZE],
                             "the image is %dx%d, and this driver's maximum is %d a side",
                             settings->width, settings->height, driver->max_image_size);
    }
    if (settings->samples <= most_samples) {
        return true;
    }
    source_report(&scene->source, diagnostics, STATUS_NO_DRIVER, settings->spans[SETTING_SAMPLES],
                  "%d samples are too many: this driver's maximum is %d", settings->samples,
                  most_samples);
    diagnostics_hint(diagnostics, "for smoother edges, draw in a larger canvas, and show that with "
                                  "'quad screen texture NAME'");
    return false;
}

static bool check_textures(const Scene *scene, const Driver *driver, Diagnostics *diagnostics) {
    for (size_t i = 0; i < scene->textures.count; i++) {
        const BoundTexture *texture = &scene->textures.items[i];
        const TextureLevel *level = texture->texture ? &texture->texture->levels[0] : NULL;
        if (level && MAX(level->width, level->height) > driver->max_texture_size) {
            return source_report(&scene->source, diagnostics, STATUS_NO_DRIVER, texture->span,
                                 "'%s' is %dx%d, and this driver's maximum is %d a side",
                                 texture->origin.path, level->width, level->height,
                                 driver->max_texture_size);
        }
    }
    return true;
}

static bool check_equations(const Scene *scene, const Driver *driver, Diagnostics *diagnostics) {
    for (size_t i = 0; !driver->advanced_blend && i < scene->shapes.count; i++) {
        const State *state = &scene->states.items[scene->shapes.items[i].state];
        if (blend_is_advanced(&state->blend) && !state->alpha_to_coverage) {
            return source_report(
                &scene->source, diagnostics, STATUS_NO_DRIVER, state->equation_span,
                "equation '%s' needs GL_KHR_blend_equation_advanced, which %s lacks",
                vocabulary_name(&EQUATION_WORDS, (int)state->blend.color.equation),
                driver->renderer);
        }
    }
    return true;
}

static SamplePattern bound_samples(int wanted) {
    SamplePattern samples = ONE_SAMPLE;
    GLint count = 0;
    if (wanted > 1) {
        glGetIntegerv(GL_SAMPLES, &count);
        samples.count = CLAMP(count, 1, MOST_DRIVER_SAMPLES);
    }
    for (int i = 0; count > 1 && i < samples.count; i++) {
        GLfloat position[2];
        glGetMultisamplefv(GL_SAMPLE_POSITION, (GLuint)i, position);
        samples.positions[i] = (Point){(int32_t)MIN(position[0] * SUBPIXELS, SUBPIXELS - 1),
                                       (int32_t)MIN(position[1] * SUBPIXELS, SUBPIXELS - 1)};
    }
    return samples;
}

SamplePattern renderer_sample_pattern(Renderer *renderer, int samples) {
    Target target = {0};
    Buffer why = {0};
    bool made = samples <= renderer->driver->max_samples &&
                target_prepare(&target, &(TargetSpec){1, 1, samples, {GL_RGBA8}, 0}, &why);
    SamplePattern pattern = bound_samples(made ? samples : 1);
    buffer_finish(&why);
    target_finish(&target);
    return pattern;
}

bool renderer_check_shaders(Renderer *renderer, const DrawOrder *order, Diagnostics *diagnostics) {
    Painter painter = {
        .renderer = renderer, .order = order, .scene = order->scene, .diagnostics = diagnostics};
    programs_trim(&renderer->programs);
    return check_equations(order->scene, renderer->driver, diagnostics) &&
           (user_shaders_compile(&painter) || painter_end(&painter, diagnostics));
}

bool painter_begin(Painter *painter, Renderer *renderer, const DrawOrder *order, Stats *stats,
                   Diagnostics *diagnostics) {
    const Scene *scene = order->scene;
    *painter = (Painter){.renderer = renderer,
                         .order = order,
                         .scene = scene,
                         .stats = stats,
                         .diagnostics = diagnostics};
    programs_trim(&renderer->programs);
    if (!check_settings(scene, renderer->driver, diagnostics) ||
        !check_textures(scene, renderer->driver, diagnostics) ||
        !check_equations(scene, renderer->driver, diagnostics)) {
        return false;
    }
    TargetSpec spec = main_target_spec(order);
    user_shaders_clear_faults(painter);
    if (!user_shaders_compile(painter) ||
        !uploaded_textures_load(&renderer->textures, scene, false, &painter->why) ||
        !target_prepare(&renderer->main, &spec, &painter->why)) {
        return painter_end(painter, diagnostics);
    }
    painter->samples = bound_samples(spec.samples);
    return true;
}

static bool starts_by_covering_all(const DrawOrder *order) {
    const Part *first =
        order->parts.count > 0 && order->tangled_tiles.count == 0 ? order->parts.items : NULL;
    const Material *material = first ? part_material(order->scene, *first) : NULL;
    return first && order->scene->shapes.items[first->shape].screen &&
           first->halves == BOTH_HALVES && material->hides && material->cull == CULL_NONE &&
           !material->depth_test;
}

void painter_start_band(Painter *painter, int row) {
    const Target *target = &painter->renderer->main;
    const View *view = &painter->order->view;
    int bottom = row - row % target->spec.height;
    painter->band =
        (Region){0, bottom, view->width, MIN(target->spec.height, view->height - bottom)};
    glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
    painter->origin = (Point){0, bottom};
    glViewport(0, -bottom, view->width, view->height);
    glDisable(GL_SCISSOR_TEST);
    painter_select_sample(painter, -1);
    const float *clear = painter->scene->settings.clear;
    float white = painter->scene->is_backed ? 1 - clear[3] : 0;
    // Clearing is a fifth of a simple pass's time. Pixel history shows the background all the same.
    if (painter->only.width > 0 || !starts_by_covering_all(painter->order)) {
        glClearBufferfv(GL_COLOR, 0,
                        (vec4){clear[0] + white, clear[1] + white, clear[2] + white, clear[3]});
    }
    glDepthMask(GL_TRUE);
    if (target->spec.depth) {
        glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    }
}

// If its last draw had an advanced equation, zink shades the next multisampled scene once for each
// sample. One more draw, which writes nothing, ends that.
static void forget_advanced_equations(Painter *painter) {
    bool has_any = false;
    for (size_t i = 0; i < painter->scene->materials.count; i++) {
        has_any |= blend_is_advanced(&painter->scene->materials.items[i].blend);
    }
    if (has_any && painter->band.width > 0 &&
        strncmp(painter->renderer->driver->renderer, "llvmpipe", 8) != 0) {
        size_t draw_calls = painter->stats->draw_calls;
        state_set_blend(&BLEND_OFF);
        state_mask_channels(painter, 0xF);
        draw_screen(painter, PROGRAM_COPY, &(Target){.spec.samples = 1}, (Point){0}, 0);
        state_mask_channels(painter, 0);
        painter->stats->draw_calls = draw_calls;
    }
}

bool painter_end(Painter *painter, Diagnostics *diagnostics) {
    forget_advanced_equations(painter);
    Buffer later = {0};
    gl_check_errors(painter_failed(painter) ? &later : &painter->why);
    bool ok = !painter_failed(painter);
    if (!ok && !painter->is_reported) {
        diagnostics_error(diagnostics, STATUS_NO_DRIVER, painter->scene->source.name,
                          "cannot render: %s", buffer_text(&painter->why));
    }
    buffer_finish(&later);
    buffer_finish(&painter->why);
    return ok;
}

void painter_advance(const Painter *painter, double share) {
    if (painter->picture) {
        share *= (double)painter->band.height / painter->order->view.height /
                 (draw_order_needs_mask(painter->order) ? 2 : 1);
        painter->picture->share_drawn = (float)MIN(painter->picture->share_drawn + share, 1);
    }
}

void painter_select_sample(Painter *painter, int sample) {
    painter->sample = sample;
    if (sample >= 0 && painter->samples.count > 1) {
        glEnable(GL_SAMPLE_MASK);
        glSampleMaski(0, 1U << sample);
    } else {
        glDisable(GL_SAMPLE_MASK);
    }
}
