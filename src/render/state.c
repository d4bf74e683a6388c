// From a material to OpenGL's state. Everything is set each time, so nothing leaks between scenes.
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

static unsigned features_of(const Painter *painter, const Material *material) {
    const Blend *blend = &material->blend;
    bool textured = material->texture != NO_INDEX;
    bool weighted = material_is_weighted(painter->scene, material);
    bool blended = !painter->probing && !weighted;
    return feature_if(FEATURE_GRADIENT, material->gradient) |
           feature_if(FEATURE_TEXTURED, textured) |
           feature_if(
               FEATURE_DEFRINGE,
               textured &&
                   painter->scene->textures.items[material->texture].texture->premultiplied) |
           feature_if(FEATURE_DISCARD, material->discard > 0 && !painter->probing) |
           feature_if(FEATURE_PREMULTIPLY, blend->premultiply || blend_is_advanced(blend)) |
           feature_if(FEATURE_DUAL_SOURCE, blended && blend_uses_source1(blend)) |
           feature_if(FEATURE_ADVANCED, blended && blend_is_advanced(blend)) |
           feature_if(FEATURE_WEIGHTED, weighted) |
           feature_if(FEATURE_SOURCE_ALPHA_FACTOR,
                      weighted && blend->color.source == FACTOR_SRC_ALPHA);
}

bool state_set_material(Painter *painter, const Material *material, ProgramKind kind) {
    Renderer *renderer = painter->renderer;
    const Program *program = painter_failed(painter)
                                 ? NULL
                                 : programs_use(&renderer->programs, kind,
                                                features_of(painter, material), &painter->why);
    if (!program) {
        return false;
    }
    glUniform1f(program->threshold, material->discard);
    if (material->texture != NO_INDEX) {
        uploaded_textures_bind(&renderer->textures, painter->scene, material->texture);
    }
    // An opaque source replaces the destination whatever its factors, and that is faster unblended.
    if (painter->probing || material->opaque) {
        state_set_blend(&BLEND_OFF);
    } else {
        state_set_blend(material_is_weighted(painter->scene, material) ? &BLEND_WEIGHTED_SUMS
                                                                       : &material->blend);
    }
    set_capability(GL_DEPTH_TEST, material->depth_test && !painter->probing);
    glDepthMask(material->depth_write);
    return true;
}
