#include "scene/blend.h"

#include <math.h>

const Blend BLEND_OVER = BLEND_OVER_FIELDS;

const Blend BLEND_OFF = {.enabled = false};

static bool rule_uses(const BlendRule *rule, Factor first, Factor last) {
    return equation_uses_factors(rule->equation) &&
           ((rule->source >= first && rule->source <= last) ||
            (rule->destination >= first && rule->destination <= last));
}

static bool blend_uses(const Blend *blend, Factor first, Factor last) {
    return blend->enabled &&
           (rule_uses(&blend->color, first, last) || rule_uses(&blend->alpha, first, last));
}

bool blend_is_advanced(const Blend *blend) {
    return blend->enabled && equation_is_advanced(blend->color.equation);
}

bool blend_uses_factors(const Blend *blend) {
    return blend_uses(blend, FACTOR_ZERO, FACTOR_SRC_ALPHA_SATURATE);
}

bool blend_uses_constant(const Blend *blend) {
    return blend_uses(blend, FACTOR_CONSTANT_COLOR, FACTOR_ONE_MINUS_CONSTANT_ALPHA);
}

bool blend_uses_source1(const Blend *blend) {
    return blend_uses(blend, FACTOR_SRC1_COLOR, FACTOR_ONE_MINUS_SRC1_ALPHA);
}

void blend_take_constant_from_source1(Blend *blend) {
    Factor *factors[] = {&blend->color.source, &blend->color.destination, &blend->alpha.source,
                         &blend->alpha.destination};
    for (int i = 0; i < 4; i++) {
        if (*factors[i] >= FACTOR_CONSTANT_COLOR &&
            *factors[i] <= FACTOR_ONE_MINUS_CONSTANT_ALPHA) {
            *factors[i] += FACTOR_SRC1_COLOR - FACTOR_CONSTANT_COLOR;
        }
    }
    glm_vec4_zero(blend->constant);
}

static bool rule_hides(const BlendRule *rule) {
    return rule->equation == EQUATION_FUNC_ADD &&
           (rule->source == FACTOR_ONE || rule->source == FACTOR_SRC_ALPHA) &&
           (rule->destination == FACTOR_ZERO || rule->destination == FACTOR_ONE_MINUS_SRC_ALPHA);
}

bool blend_hides_at_full_alpha(const Blend *blend) {
    return rule_hides(&blend->color) && rule_hides(&blend->alpha);
}

bool blend_is_source_over(const Blend *blend) {
    return blend->enabled && rule_hides(&blend->color) &&
           blend->color.destination == FACTOR_ONE_MINUS_SRC_ALPHA;
}

static float factor_value(Factor factor, const Blend *blend, const BlendInputs *inputs,
                          int channel) {
    if (factor == FACTOR_ZERO || factor == FACTOR_ONE) {
        return factor == FACTOR_ONE ? 1.0F : 0.0F;
    }
    if (factor == FACTOR_SRC_ALPHA_SATURATE) {
        return channel == 3 ? 1 : fminf(inputs->source[3], 1 - inputs->destination[3]);
    }
    // The rest come in fours: an operand's colour, one minus that, its alpha, one minus that.
    const float *operands[] = {inputs->source, inputs->destination, blend->constant,
                               inputs->source1};
    int position = (int)factor - FACTOR_SRC_COLOR;
    float value = operands[position / 4][position % 4 >= 2 ? 3 : channel];
    return position % 2 == 1 ? 1 - value : value;
}

void blend_factor_values(const Blend *blend, const BlendInputs *inputs, vec4 source_factor,
                         vec4 destination_factor) {
    for (int channel = 0; channel < 4; channel++) {
        const BlendRule *rule = channel == 3 ? &blend->alpha : &blend->color;
        source_factor[channel] = factor_value(rule->source, blend, inputs, channel);
        destination_factor[channel] = factor_value(rule->destination, blend, inputs, channel);
    }
}

void blend_evaluate(const Blend *blend, const BlendInputs *inputs, vec4 result) {
    BlendInputs in = *inputs;
    if (!blend->enabled) {
        glm_vec4_copy(in.source, result);
        return;
    }
    vec4 source;
    vec4 destination;
    blend_factor_values(blend, inputs, source, destination);
    glm_vec4_mul(in.source, source, source);
    glm_vec4_mul(in.destination, destination, destination);

    vec4 by_equation[EQUATION_MAX + 1];
    glm_vec4_add(source, destination, by_equation[EQUATION_FUNC_ADD]);
    glm_vec4_sub(source, destination, by_equation[EQUATION_FUNC_SUBTRACT]);
    glm_vec4_sub(destination, source, by_equation[EQUATION_FUNC_REVERSE_SUBTRACT]);
    glm_vec4_minv(in.source, in.destination, by_equation[EQUATION_MIN]);
    glm_vec4_maxv(in.source, in.destination, by_equation[EQUATION_MAX]);
    glm_vec4_copy(by_equation[blend->color.equation], result);
    result[3] = by_equation[blend->alpha.equation][3];
}
