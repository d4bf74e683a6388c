// Blend state as plain data, and the one table of its names. The first column of each list is the
// OpenGL token without its GL_, so `render` builds its own table from the same lines.
#pragma once

#include <cglm/vec4.h>
#include <stdbool.h>
#include <stdint.h>

// token, name
#define BLEND_FACTORS(X)                                                                           \
    X(ZERO, "zero")                                                                                \
    X(ONE, "one")                                                                                  \
    X(SRC_COLOR, "src_color")                                                                      \
    X(ONE_MINUS_SRC_COLOR, "one_minus_src_color")                                                  \
    X(SRC_ALPHA, "src_alpha")                                                                      \
    X(ONE_MINUS_SRC_ALPHA, "one_minus_src_alpha")                                                  \
    X(DST_COLOR, "dst_color")                                                                      \
    X(ONE_MINUS_DST_COLOR, "one_minus_dst_color")                                                  \
    X(DST_ALPHA, "dst_alpha")                                                                      \
    X(ONE_MINUS_DST_ALPHA, "one_minus_dst_alpha")                                                  \
    X(CONSTANT_COLOR, "constant_color")                                                            \
    X(ONE_MINUS_CONSTANT_COLOR, "one_minus_constant_color")                                        \
    X(CONSTANT_ALPHA, "constant_alpha")                                                            \
    X(ONE_MINUS_CONSTANT_ALPHA, "one_minus_constant_alpha")                                        \
    X(SRC1_COLOR, "src1_color")                                                                    \
    X(ONE_MINUS_SRC1_COLOR, "one_minus_src1_color")                                                \
    X(SRC1_ALPHA, "src1_alpha")                                                                    \
    X(ONE_MINUS_SRC1_ALPHA, "one_minus_src1_alpha")                                                \
    X(SRC_ALPHA_SATURATE, "src_alpha_saturate")

// token, name, other name. The advanced equations come last, from MULTIPLY_KHR on.
#define BLEND_EQUATIONS(X)                                                                         \
    X(FUNC_ADD, "add", "func_add")                                                                 \
    X(FUNC_SUBTRACT, "subtract", "func_subtract")                                                  \
    X(FUNC_REVERSE_SUBTRACT, "reverse_subtract", "func_reverse_subtract")                          \
    X(MIN, "min", NULL)                                                                            \
    X(MAX, "max", NULL)                                                                            \
    X(MULTIPLY_KHR, "multiply", NULL)                                                              \
    X(SCREEN_KHR, "screen", NULL)                                                                  \
    X(OVERLAY_KHR, "overlay", NULL)                                                                \
    X(DARKEN_KHR, "darken", NULL)                                                                  \
    X(LIGHTEN_KHR, "lighten", NULL)                                                                \
    X(COLORDODGE_KHR, "colordodge", "color-dodge")                                                 \
    X(COLORBURN_KHR, "colorburn", "color-burn")                                                    \
    X(HARDLIGHT_KHR, "hardlight", "hard-light")                                                    \
    X(SOFTLIGHT_KHR, "softlight", "soft-light")                                                    \
    X(DIFFERENCE_KHR, "difference", NULL)                                                          \
    X(EXCLUSION_KHR, "exclusion", NULL)                                                            \
    X(HSL_HUE_KHR, "hsl_hue", "hue")                                                               \
    X(HSL_SATURATION_KHR, "hsl_saturation", "saturation")                                          \
    X(HSL_COLOR_KHR, "hsl_color", "color")                                                         \
    X(HSL_LUMINOSITY_KHR, "hsl_luminosity", "luminosity")

#define FACTOR_CONSTANT(token, name) FACTOR_##token,
typedef enum { BLEND_FACTORS(FACTOR_CONSTANT) } Factor;

#define EQUATION_CONSTANT(token, name, other_name) EQUATION_##token,
typedef enum { BLEND_EQUATIONS(EQUATION_CONSTANT) } Equation;

// How the colour channels, or alpha, are blended.
typedef struct {
    Factor source, destination;
    Equation equation;
} BlendRule;

typedef struct {
    BlendRule color, alpha;
    vec4 constant;
    bool enabled;
    bool premultiply;
} Blend;

// What the factors are worked out from.
typedef struct {
    vec4 source, source1, destination;
} BlendInputs;

#define BLEND_OVER_FIELDS                                                                          \
    {                                                                                              \
        .color = {FACTOR_SRC_ALPHA, FACTOR_ONE_MINUS_SRC_ALPHA, EQUATION_FUNC_ADD},                \
        .alpha = {FACTOR_ONE, FACTOR_ONE_MINUS_SRC_ALPHA, EQUATION_FUNC_ADD}, .enabled = true      \
    }

// The default state, and the state of `blend off`.
extern const Blend BLEND_OVER;
extern const Blend BLEND_OFF;

static inline bool equation_is_advanced(Equation equation) {
    return equation >= EQUATION_MULTIPLY_KHR;
}

static inline bool equation_uses_factors(Equation equation) {
    return equation < EQUATION_MIN;
}

bool blend_is_advanced(const Blend *blend);
bool blend_uses_factors(const Blend *blend);
// These count only factors that take effect.
bool blend_uses_constant(const Blend *blend);
bool blend_uses_source1(const Blend *blend);
void blend_take_constant_from_source1(Blend *blend);
// Whether a source with alpha 1 hides what is behind it.
bool blend_hides_at_full_alpha(const Blend *blend);
// Of the colour channels, with a straight or a premultiplied source.
bool blend_is_source_over(const Blend *blend);

// The values that OpenGL multiplies the source and the destination by.
void blend_factor_values(const Blend *blend, const BlendInputs *inputs, vec4 source_factor,
                         vec4 destination_factor);
// The unclamped result on the CPU, for warnings only; not for advanced equations.
void blend_evaluate(const Blend *blend, const BlendInputs *inputs, vec4 result);
