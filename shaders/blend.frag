// The last stage: from a colouring to the source that OpenGL blends.
layout(location = 0) out vec4 result;
#if DUAL_SOURCE && !PACKS
layout(location = 0, index = 1) out vec4 result1;
#elif DUAL_SOURCE || WEIGHTED
layout(location = 1) out vec4 result1;
#endif

uniform float threshold;
uniform sampler2D source1_map;
uniform bool defringe_source1;
uniform int probe;

void stage_note_fault(uvec2 pixel); // in faults.frag

vec4 source1_texel(Surface surface) {
    vec4 texel = sample_at(source1_map, surface.uvs[0]);
    return vec4(texel.rgb / (defringe_source1 && texel.a > 0.0 ? texel.a : 1.0), texel.a);
}

void check_for_fault(vec4 source) {
#if FAULTS
    if (any(equal(floatBitsToUint(source) & 0x7f800000u, uvec4(0x7f800000u)))) {
        stage_note_fault(uvec2(ivec2(gl_FragCoord.xy) + offset));
    }
#endif
}

// Glass that tints what is behind it: the second source is the share of each channel that is kept.
void tint_through(vec3 through, inout vec4 source, out vec4 source1) {
    vec3 kept = mix(vec3(1.0), through, source.a);
    source1 = vec4(kept, (kept.r + kept.g + kept.b) / 3.0);
    if (BACKED != 0) {
        // Alpha must leave room for the deepest tint and the brightest highlight. With the square,
        // the result over white is nearly the same in linear light and in a viewer.
        float clearest = min(through.r, min(through.g, through.b));
        float highlight = max(source.r, max(source.g, source.b));
        source1.a = mix(1.0, clamp(min(clearest * clearest, 1.0 - highlight), 0.0, 1.0), source.a);
    }
    source = vec4(source.rgb * source.a, 1.0 - source1.a);
}

// Glass where one alpha must serve all channels. This is right over white.
vec4 with_one_alpha(vec3 through, vec4 source) {
    float least = min(through.r, min(through.g, through.b));
    return vec4((source.rgb + through - least) / max(1.0 - least, 1e-6), source.a * (1.0 - least));
}

// Alpha picks the samples that are kept. They stand for all, so each is solid.
vec4 pick_samples(vec4 source, float seed) {
    if (STOCHASTIC != 0 ? source.a <= random_threshold(seed) : source.a < sample_threshold) {
        reject(STOCHASTIC != 0 ? FATE_CHANCE : FATE_COVERAGE);
        return source;
    }
    return vec4(source.rgb / (STOCHASTIC != 0 && SOURCE_ALPHA_FACTOR == 0 ? source.a : 1.0), 1.0);
}

// Equation 7 of McGuire and Bavoil, "Weighted Blended Order-Independent Transparency", 2013.
float weight_of(float alpha, float depth) {
    float near = depth / 5.0;
    float far = (depth / 200.0) * (depth / 200.0);
    return alpha * clamp(10.0 / (1e-5 + near * near + far * far * far), 0.01, 3000.0);
}

void write_results(Coloring coloring, vec4 source, vec4 source1, float depth) {
#if DUAL_SOURCE
    result1 = source1;
#elif WEIGHTED
    float weight = weight_of(source.a, depth);
    result1 = vec4(source.a * weight, 0.0, 0.0, 0.0);
    source.rgb *= SOURCE_ALPHA_FACTOR != 0 ? source.a * weight : weight;
#endif
    result = source;
#if PACKS
    result.a = fate == FATE_APPLIED ? max(source.a, 0.0) : -1.0;
#elif PROBING
    result = probe == PROBE_SOURCE    ? source
             : probe == PROBE_SOURCE1 ? source1
             : probe == PROBE_COLOR   ? coloring.source
             : probe == PROBE_THROUGH ? vec4(coloring.through, 1.0)
                                      : vec4(fate);
#endif
}

void main() {
    Surface surface = find_surface();
    // Read before the colouring, after whose discard derivatives would be undefined.
    vec4 texel1 = SOURCE1_MAP != 0 ? source1_texel(surface) : vec4(1.0);
    Coloring coloring = color_surface(surface);
    vec4 source = coloring.source;
    vec4 source1 = coloring.source1 * texel1;
    if (surface.is_helper || (SCISSORED != 0 && is_outside_scissor())) {
        discard;
    }
    check_for_fault(source);
    source.a = MASKED != 0 ? masked(source.a) : source.a;
    if (DISCARD != 0 && source.a < threshold) {
        reject(FATE_DISCARDED);
    }
    if (TINTS_THROUGH != 0) {
        tint_through(coloring.through, source, source1);
    } else if (TRANSMITS != 0) {
        source = with_one_alpha(coloring.through, source);
    }
    source.rgb = PREMULTIPLY != 0 ? source.rgb * source.a : source.rgb;
    source = STOCHASTIC != 0 || COVERAGE != 0 ? pick_samples(source, surface.seed) : source;
    write_results(coloring, source, source1, surface.depth);
}
