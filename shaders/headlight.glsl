// The usual colouring: colour times texture and then, for a model or a lit shape, the light, emission
// and glass of Shading in src/scene/scene.h.
uniform sampler2D image, emission_map, amount_map;

vec4 shade(Surface surface, vec4 base, float amount, out vec3 through) {
    float facing = 1.0;
#if LIT
    float squared = dot(surface.normal, surface.normal);
    facing = squared > 0.0 ? min(abs(dot(surface.normal, forward)) * inversesqrt(squared), 1.0) : 1.0;
#endif
    vec3 linear = in_linear_light(base.rgb);
    vec3 lit = linear * (0.25 + 0.75 * facing);
    vec3 glow = emission * (EMISSION_MAP != 0 ? SAMPLE(emission_map, uv1).rgb : vec3(1.0));
    float alpha = max(base.a, solid) * tint.a;
#if TRANSMITS
    // Glass reflects more at a grazing angle, by Schlick's formula, and that is all that shows its form.
    float grazing = 1.0 - facing;
    float share = transmission * amount * (1.0 - grazing * grazing * grazing * grazing * grazing);
    through = clamp(in_blend_space(linear) * share, 0.0, 1.0);
    return vec4(in_blend_space(lit) * (1.0 - share) + in_blend_space(glow), alpha);
#else
    through = vec3(0.0);
    return vec4(in_blend_space(lit + glow), alpha);
#endif
}

Coloring color_surface(Surface surface) {
    vec4 source = surface.color;
    vec3 through = vec3(0.0);
#if SHADED && GRADIENT
    // A pixel's centre may lie outside a small triangle that covers one of its samples.
    source = vec4(max(source.rgb, 0.0), clamp(source.a, 0.0, 1.0));
#endif
#if TEXTURED
    vec4 texel = SAMPLE(image, uv0);
#if DEFRINGE
    texel.rgb *= texel.a > 0.0 ? 1.0 / texel.a : 0.0;
#endif
    source *= texel;
#endif
#if SHADED
    float amount = AMOUNT_MAP != 0 ? SAMPLE(amount_map, uv2).r : 1.0;
    source.a *= TRANSMITS != 0 ? 1.0 : amount;
    bool is_cut = CUTOFF != 0 && source.a < cutoff;
    source = shade(surface, source, amount, through);
    if (is_cut) {
        REJECT(FATE_CUTOFF);
    }
#endif
    return Coloring(source, surface.source1, through);
}
