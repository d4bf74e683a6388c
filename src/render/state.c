// From a material to OpenGL's state. Everything is set each time, so nothing leaks between scenes.
#include <string.h>

#include "render/painter.h"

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

// `check` has drawn no canvas.
static bool is_premultiplied(const Painter *painter, uint32_t number) {
    const Texture *texture =
        number == NO_INDEX ? NULL : painter->scene->textures.items[number].texture;
    return texture && texture->premultiplied;
}

static void describe_shading(const Painter *painter, const Material *material, bool *features) {
    const Shading *shading = &material->shading;
    features[FEATURE_DEFRINGE] = is_premultiplied(painter, material->textures[SLOT_COLOR]);
    features[FEATURE_CUTOFF] = shading->cutoff > 0;
    features[FEATURE_DECODE] = shading->decode;
    features[FEATURE_ENCODE] = shading->encode;
}

static void describe_headlight(const Material *material, bool *features) {
    features[FEATURE_TEXTURED] = material->textures[SLOT_COLOR] != NO_INDEX;
    features[FEATURE_SHADED] = material->shading.active;
    features[FEATURE_LIT] = material->shading.lit;
    features[FEATURE_EMISSION_MAP] = material->textures[SLOT_EMISSION] != NO_INDEX;
    features[FEATURE_AMOUNT_MAP] = material->textures[SLOT_AMOUNT] != NO_INDEX;
}

static void describe_blending(const Painter *painter, const Material *material, ProgramKey *key) {
    const Blend *blend = &material->blend;
    bool *features = key->features;
    bool blended = !painter->probe && material->method != METHOD_WEIGHTED;
    features[FEATURE_TRANSMITS] = material->shading.transmission > 0;
    features[FEATURE_TINTS_THROUGH] = material->tints_through;
    features[FEATURE_DISCARD] = material->discard > 0;
    features[FEATURE_PREMULTIPLY] = blend->premultiply || blend_is_advanced(blend);
    features[FEATURE_DUAL_SOURCE] = blended && blend_uses_source1(blend);
    features[FEATURE_ADVANCED] = blended && blend_is_advanced(blend);
    key->advanced = features[FEATURE_ADVANCED] ? blend->color.equation : EQUATION_FUNC_ADD;
    features[FEATURE_WEIGHTED] = material->method == METHOD_WEIGHTED;
    features[FEATURE_SOURCE1_MAP] = material->textures[SLOT_SOURCE1] != NO_INDEX;
    features[FEATURE_SCISSORED] = material->limits.scissored || painter->only.width > 0;
    features[FEATURE_MASKED] = material->textures[SLOT_MASK] != NO_INDEX;
    features[FEATURE_STOCHASTIC] = material->method == METHOD_STOCHASTIC;
    features[FEATURE_COVERAGE] = material->method == METHOD_COVERAGE;
    features[FEATURE_SOURCE_ALPHA_FACTOR] =
        material->method != METHOD_BLEND && blend->color.source == FACTOR_SRC_ALPHA;
    features[FEATURE_PROBING] = painter->probe != PROBE_NONE;
}

void state_describe_program(const Painter *painter, const Material *material, ProgramKind kind,
                            ProgramKey *key) {
    memset(key, 0, sizeof *key);
    key->features[FEATURE_PACKS] = kind == PROGRAM_PACK;
    key->features[FEATURE_UNPACKS] = kind == PROGRAM_UNPACK;
    key->kind = kind = kind >= PROGRAM_PACK ? PROGRAM_PASS : kind;
    key->features[FEATURE_BUFFER_TABLES] =
        kind == PROGRAM_PASS && tables_are_buffers(painter->renderer->driver, painter->order);
    if (key->features[FEATURE_UNPACKS]) {
        key->features[FEATURE_DUAL_SOURCE] = blend_uses_source1(&material->blend);
        return;
    }
    key->varyings = material->varyings;
    key->features[FEATURE_GRADIENT] = material->gradient;
    key->features[FEATURE_VARIES] = material_varies(material);
    key->features[FEATURE_SOURCE1] = material_has_source1(material);
    const ShaderUse *use = scene_shader_use(painter->scene, material->shader);
    if (use) {
        key->user_shader =
            hash_bytes(use->shader->hash + use->ignores_alpha, use->feeds, sizeof use->feeds) | 1;
        key->features[FEATURE_HELPERS] = kind == PROGRAM_PASS && material->takes_derivatives;
        key->features[FEATURE_FAULTS] = user_shaders_note_faults(painter) && !painter->probe;
    } else if (material->physical.material) {
        describe_shading(painter, material, key->features);
        physical_describe_program(painter, material, key);
    } else {
        describe_shading(painter, material, key->features);
        describe_headlight(material, key->features);
    }
    describe_blending(painter, material, key);
}

Program *state_use_program(Painter *painter, const Material *material, ProgramKind kind) {
    if (painter_failed(painter)) {
        return NULL;
    }
    const ShaderUse *use = scene_shader_use(painter->scene, material->shader);
    ProgramKey key;
    state_describe_program(painter, material, kind, &key);
    Program *program =
        programs_use(&painter->renderer->programs, &key, use, &painter->why, painter->diagnostics);
    painter->is_reported = !program && use;
    return program;
}

static void set_view(const View *view, const Program *program) {
    glUniform3f(program->eye, (float)view->eye.x, (float)view->eye.y, (float)view->eye.z);
    glUniform3f(program->forward, (float)view->forward.x, (float)view->forward.y,
                (float)view->forward.z);
    glUniform3f(program->depth_range, (float)view->near, (float)view->far, view->perspective);
}

static void set_shading(const Program *program, const Shading *shading) {
    glUniform4fv(program->tint, 1, shading->tint);
    glUniform3fv(program->emission, 1, shading->emission);
    glUniform1f(program->cutoff, shading->cutoff);
    glUniform1f(program->solid, shading->solid);
    glUniform1f(program->transmission, shading->transmission);
}

static void set_inputs(Painter *painter, const Material *material, Program *program) {
    glUniform1f(program->threshold, material->discard);
    glUniform1i(program->probe, (GLint)painter->probe);
    glUniform1i(program->defringe_source1,
                is_premultiplied(painter, material->textures[SLOT_SOURCE1]));
    glUniform2i(program->offset, painter->origin.x, painter->origin.y);
    glUniform2f(program->pixel_size, 1 / (float)painter->order->view.width,
                1 / (float)painter->order->view.height);
    glUniform1f(program->invert_mask, material->limits.invert_mask);
    Region box = painter->only.width > 0 ? painter->only : material->limits.scissor;
    int top = painter->order->view.height - box.y;
    glUniform4i(program->scissor, box.x, top - box.height, box.x + box.width, top);
    set_view(&painter->order->view, program);
    if (material->shader > 0) {
        user_uniforms_set(&program->user, painter->scene, material);
        user_shaders_bind_unset(painter, material);
    } else if (material->shading.active) {
        set_shading(program, &material->shading);
    }
    if (material->physical.material) {
        physical_set_uniforms(painter, program, &material->physical);
    }
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        if (material->textures[slot] != NO_INDEX) {
            uploaded_textures_bind(&painter->renderer->textures, painter->scene,
                                   material->textures[slot], slot);
        }
    }
}

bool state_set_material(Painter *painter, const Material *material, ProgramKind kind) {
    Program *program = state_use_program(painter, material, kind);
    if (!program) {
        return false;
    }
    painter->program = program;
    if (kind != PROGRAM_UNPACK) {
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
