// From a material to OpenGL's state. Everything is set each time, so nothing leaks between scenes.
#include <string.h>

#include "render/painter.h"
#include "scene/shading.h"

#define GL_FACTOR(token, name) GL_##token,
#define GL_EQUATION(token, name, other_name) GL_##token,

// OpenGL 3.3 has one blend state for all attachments. Colour adds up in both, and alpha, which only
// the first uses, multiplies down to the share of the background that shows.
const Blend BLEND_WEIGHTED_SUMS = {
    .color = {FACTOR_ONE, FACTOR_ONE, EQUATION_FUNC_ADD},
    .alpha = {FACTOR_ZERO, FACTOR_ONE_MINUS_SRC_ALPHA, EQUATION_FUNC_ADD},
    .enabled = true,
};

static void set_capability(GLenum capability, bool enabled) {
    if (enabled) {
        glEnable(capability);
    } else {
        glDisable(capability);
    }
}

// Factors that an equation ignores become `one`: a stray src1 factor would still ask the driver
// for a second source.
static GLenum gl_factor(const BlendRule *rule, Factor factor) {
    static const GLenum factors[] = {BLEND_FACTORS(GL_FACTOR)};
    return equation_uses_factors(rule->equation) ? factors[factor] : GL_ONE;
}

void state_set_blend(const Blend *blend) {
    static const GLenum equations[] = {BLEND_EQUATIONS(GL_EQUATION)};
    set_capability(GL_BLEND, blend->enabled);
    const BlendRule *color = blend->enabled ? &blend->color : &BLEND_OVER.color;
    const BlendRule *alpha = blend->enabled ? &blend->alpha : &BLEND_OVER.alpha;
    if (equation_is_advanced(color->equation)) {
        glBlendEquation(equations[color->equation]);
    } else {
        glBlendEquationSeparate(equations[color->equation], equations[alpha->equation]);
    }
    glBlendFuncSeparate(gl_factor(color, color->source), gl_factor(color, color->destination),
                        gl_factor(alpha, alpha->source), gl_factor(alpha, alpha->destination));
    glBlendColor(blend->constant[0], blend->constant[1], blend->constant[2], blend->constant[3]);
}

void state_mask_channels(const Painter *painter, unsigned masked) {
    masked = painter->probe ? 0 : masked;
    glColorMask(!(masked & 1), !(masked & 2), !(masked & 4), !(masked & 8));
}

void state_test_tile_mask(bool enabled) {
    glStencilFunc(GL_EQUAL, 0, 1);
    set_capability(GL_STENCIL_TEST, enabled);
}

// The stencil buffer first counts the layers that survive. Then it counts them off from the back,
// and lets through those with few enough left.
static void set_peeling(const Painter *painter, const Material *material) {
    set_capability(GL_STENCIL_TEST, !material->opaque);
    if (painter->peeling == PEELING_COUNT) {
        state_mask_channels(painter, 0xF);
        glStencilFunc(GL_ALWAYS, 0, UINT8_MAX);
        glStencilOp(GL_KEEP, GL_INCR, GL_INCR);
    } else {
        glStencilFunc(GL_GEQUAL, painter->scene->settings.peel, UINT8_MAX);
        glStencilOp(GL_DECR, GL_DECR, GL_DECR);
    }
}

// Those of the surface and output stages.
static void set_own_uniforms(const Painter *painter, const Material *material,
                             const Uniforms *uniforms) {
    const View *view = &painter->order->view;
    Region box = painter->only.width > 0 ? painter->only : material->limits.scissor;
    int top = view->height - box.y;
    SET_UNIFORM(uniforms, "offset", painter->origin.x, painter->origin.y);
    SET_UNIFORM(uniforms, "forward", XYZ(view->forward));
    SET_UNIFORM(uniforms, "scissor", box.x, top - box.height, box.x + box.width, top);
    SET_UNIFORM(uniforms, "threshold", material->discard);
    SET_UNIFORM(uniforms, "probe", painter->probe);
    SET_UNIFORM(uniforms, "source1_map", SLOT_SOURCE1);
    SET_UNIFORM(uniforms, "defringe_source1",
                scene_texture_is_premultiplied(painter->scene, material->textures[SLOT_SOURCE1]));
    SET_UNIFORM(uniforms, "mask_map", SLOT_MASK);
    SET_UNIFORM(uniforms, "invert_mask", material->limits.invert_mask);
    SET_UNIFORM(uniforms, "pixel_size", 1.0 / view->width, 1.0 / view->height);
}

static void set_inputs(Painter *painter, const Material *material, Program *program) {
    set_own_uniforms(painter, material, &program->uniforms.by_name);
    if (material->coloring->set_uniforms) {
        material->coloring->set_uniforms(painter->scene, material, &program->uniforms.by_name);
    }
    if (material->shader > 0) {
        user_uniforms_set(&program->user, painter->scene, material);
        user_shaders_bind_unset(painter, material);
    }
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        if (material_has(material, slot)) {
            uploaded_textures_bind(&painter->renderer->textures, painter->scene,
                                   material->textures[slot], slot);
        }
    }
}

bool state_set_material(Painter *painter, const Material *material, ProgramKind kind) {
    Program *program = painter_use_program(painter, material, kind);
    if (!program) {
        return false;
    }
    painter->program = program;
    // Only names that our text declares are set, since a user's shader may have any other.
    if (kind != PROGRAM_PART) {
        SET_UNIFORM(&program->uniforms.by_name, "ids", UNIT_IDS);
        SET_UNIFORM(&program->uniforms.by_name, "records", UNIT_RECORDS);
    }
    if (kind == PROGRAM_UNPACK) {
        SET_UNIFORM(&program->uniforms.by_name, "first", UNIT_FIRST);
        SET_UNIFORM(&program->uniforms.by_name, "second", UNIT_SECOND);
    } else {
        set_inputs(painter, material, program);
    }
    // Sums and shades take every channel, and are masked when they reach the image.
    bool is_packing = kind == PROGRAM_PACK;
    state_mask_channels(painter, material->method == METHOD_WEIGHTED || is_packing
                                     ? 0
                                     : material->limits.masked_channels);
    if (painter->peeling != PEELING_NONE && !is_packing) {
        set_peeling(painter, material);
    }
    // An opaque source replaces the destination whatever its factors, and that is faster unblended.
    if (painter->probe || is_packing || material->opaque || material->method == METHOD_STOCHASTIC) {
        state_set_blend(&BLEND_OFF);
    } else {
        state_set_blend(material->method == METHOD_WEIGHTED ? &BLEND_WEIGHTED_SUMS
                                                            : &material->blend);
    }
    set_capability(GL_DEPTH_TEST, material->depth_test && !painter->probe);
    glDepthMask(material->depth_write);
    return true;
}
