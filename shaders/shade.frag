// From a surface to the source colour that OpenGL blends.
#if ADVANCED
layout(blend_support_all_equations) out;
#endif
layout(location = 0) out vec4 result;
#if DUAL_SOURCE
layout(location = 0, index = 1) out vec4 result1;
#elif WEIGHTED
layout(location = 1) out vec4 weight_sum;
#endif

uniform float threshold;

// Equation 7 of McGuire and Bavoil, "Weighted Blended Order-Independent Transparency", 2013.
float weight_of(float alpha, float depth) {
    float near = depth / 5.0;
    float far = (depth / 200.0) * (depth / 200.0);
    return alpha * clamp(10.0 / (1e-5 + near * near + far * far * far), 0.01, 3000.0);
}

void main() {
    Surface surface = find_surface();
    vec4 source = surface.color;
#if DEFRINGE
    surface.texel.rgb *= surface.texel.a > 0.0 ? 1.0 / surface.texel.a : 0.0;
#endif
#if TEXTURED
    source *= surface.texel;
#endif
#if DISCARD
    if (source.a < threshold) {
        discard;
    }
#endif
#if PREMULTIPLY
    source.rgb *= source.a;
#endif
#if DUAL_SOURCE
    result1 = surface.source1;
#elif WEIGHTED
    float weight = weight_of(source.a, surface.depth);
    weight_sum = vec4(source.a * weight, 0.0, 0.0, 0.0);
    source.rgb *= SOURCE_ALPHA_FACTOR != 0 ? source.a * weight : weight;
#endif
    result = source;
}
