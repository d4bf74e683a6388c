// The last stage: from a colouring to the source that OpenGL blends.
#if ADVANCED
layout(BLEND_SUPPORT) out;
#endif
layout(location = 0) out vec4 result;
#if DUAL_SOURCE && PACKS
layout(location = 1) out vec4 result1;
#elif DUAL_SOURCE
layout(location = 0, index = 1) out vec4 result1;
#elif WEIGHTED
layout(location = 1) out vec4 weight_sum;
#endif

uniform float threshold;
uniform sampler2D source1_map;
uniform bool defringe_source1;
uniform int probe;

#if FAULTS
// The last pixel, by rows from the bottom, whose colour was NaN or infinite; plus 1.
layout(std430) buffer Faults {
    uint last_fault;
};
#endif

// Equation 7 of McGuire and Bavoil, "Weighted Blended Order-Independent Transparency", 2013.
float weight_of(float alpha, float depth) {
    float near = depth / 5.0;
    float far = (depth / 200.0) * (depth / 200.0);
    return alpha * clamp(10.0 / (1e-5 + near * near + far * far * far), 0.01, 3000.0);
}

void main() {
    Surface surface = find_surface();
    Coloring coloring = color_surface(surface);
    vec4 source = coloring.source;
    vec4 source1 = coloring.source1;
#if SOURCE1_MAP
    vec4 texel1 = SAMPLE(source1_map, uv0);
    source1 *= vec4(texel1.rgb / (defringe_source1 && texel1.a > 0.0 ? texel1.a : 1.0), texel1.a);
#endif
    if (surface.is_helper || (SCISSORED != 0 && is_outside_scissor())) {
        discard;
    }
#if FAULTS
    if (any(equal(floatBitsToUint(source) & 0x7f800000u, uvec4(0x7f800000u)))) {
        uvec2 at = uvec2(ivec2(gl_FragCoord.xy) + offset);
        atomicMax(last_fault, (at.y << 16 | at.x) + 1u);
    }
#endif
#if MASKED
    float mask = mask_alpha();
    if (mask < 1e-6) {
        REJECT(FATE_MASKED);
    }
    source.a *= mask;
#endif
#if DISCARD
    if (source.a < threshold) {
        REJECT(FATE_DISCARDED);
    }
#endif
#if TINTS_THROUGH
    vec3 kept = mix(vec3(1.0), coloring.through, source.a);
    source1 = vec4(kept, (kept.r + kept.g + kept.b) / 3.0);
#if BACKED
    // Alpha must leave room for the deepest tint and the brightest highlight. With the square, the
    // result over white is nearly the same in linear light and in a viewer.
    float clearest = min(coloring.through.r, min(coloring.through.g, coloring.through.b));
    float highlight = max(source.r, max(source.g, source.b));
    source1.a = mix(1.0, clamp(min(clearest * clearest, 1.0 - highlight), 0.0, 1.0), source.a);
#endif
    source = vec4(source.rgb * source.a, 1.0 - source1.a);
#elif TRANSMITS
    vec3 through = coloring.through;
    // One alpha must serve all channels. This is right over white.
    float least = min(through.r, min(through.g, through.b));
    source = vec4((source.rgb + through - least) / max(1.0 - least, 1e-6), source.a * (1.0 - least));
#endif
#if PREMULTIPLY
    source.rgb *= source.a;
#endif
#if STOCHASTIC || COVERAGE
    if (STOCHASTIC != 0 ? source.a <= random_threshold(surface.seed) : source.a < sample_threshold) {
        REJECT(STOCHASTIC != 0 ? FATE_CHANCE : FATE_COVERAGE);
    } else {
        // The samples that are kept stand for all, so each is solid.
        source = vec4(source.rgb / (STOCHASTIC != 0 && SOURCE_ALPHA_FACTOR == 0 ? source.a : 1.0), 1.0);
    }
#endif
#if DUAL_SOURCE
result1 = source1;
#elif WEIGHTED
    float weight = weight_of(source.a, surface.depth);
    weight_sum = vec4(source.a * weight, 0.0, 0.0, 0.0);
    source.rgb *= SOURCE_ALPHA_FACTOR != 0 ? source.a * weight : weight;
#endif
    result = source;
#if PACKS
    result.a = fate == FATE_APPLIED ? max(source.a, 0.0) : -1.0;
#elif PROBING
    result = probe == PROBE_SOURCE ? source : probe == PROBE_SOURCE1 ? source1 : vec4(fate);
    result = probe == PROBE_COLOR ? coloring.source : probe == PROBE_THROUGH ? vec4(coloring.through, 1.0) : result;
#endif
}
