// The framebuffers of weighted blended transparency; shaders/blend.frag has the weight.
#include "render/painter.h"

void weighted_begin(Painter *painter) {
    Renderer *renderer = painter->renderer;
    TargetSpec spec = renderer->main.spec;
    spec.formats[0] = GL_RGBA32F;
    spec.formats[1] = GL_R32F;
    spec.depth = 0;
    if (painter_failed(painter) || !target_prepare(&renderer->sums, &spec, &painter->why)) {
        return;
    }
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER,
                              renderer->main.depth);
    glClearBufferfv(GL_COLOR, 0, (GLfloat[]){0, 0, 0, 1});
    glClearBufferfv(GL_COLOR, 1, (GLfloat[]){0, 0, 0, 0});
}

void weighted_composite(Painter *painter, Point offset, int sample, uint8_t masked_channels) {
    state_set_blend(painter->probe ? &BLEND_OFF : &BLEND_OVER);
    state_mask_channels(painter, masked_channels);
    painter_select_sample(painter, sample);
    draw_screen(painter, PROGRAM_COMPOSITE, &painter->renderer->sums, offset, sample);
    state_mask_channels(painter, 0);
}
