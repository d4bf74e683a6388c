// The usual colouring: colour times texture and then, for a model or a lit shape, the light,
// emission and glass of Shading in src/scene/scene.h.
uniform sampler2D image, emission_map, amount_map;

float facing_of(vec3 normal) {
    float squared = dot(normal, normal);
    return squared > 0.0 ? min(abs(dot(normal, forward)) * inversesqrt(squared), 1.0) : 1.0;
}

Coloring shade(Surface surface, vec4 base) {
    float amount = AMOUNT_MAP != 0 ? sample_at(amount_map, surface.uvs[2]).r : 1.0;
    vec3 glow_texel = EMISSION_MAP != 0 ? sample_at(emission_map, surface.uvs[1]).rgb : vec3(1.0);
    base.a *= TRANSMITS != 0 ? 1.0 : amount;
    if (CUTOFF != 0 && base.a < cutoff) {
        reject(FATE_CUTOFF);
    }
    float facing = LIT != 0 ? facing_of(surface.normal) : 1.0;
    vec3 linear = in_linear_light(base.rgb);
    vec3 lit = linear * (0.25 + 0.75 * facing);
    vec3 glow = emission * glow_texel;
    float alpha = max(base.a, solid) * tint.a;
    if (TRANSMITS == 0) {
        return Coloring(vec4(in_blend_space(lit + glow), alpha), surface.source1, vec3(0.0));
    }
    // Glass reflects more at a grazing angle, by Schlick's formula. Only that shows its form.
    float grazing = 1.0 - facing;
    float share = transmission * amount * (1.0 - grazing * grazing * grazing * grazing * grazing);
    return Coloring(vec4(in_blend_space(lit) * (1.0 - share) + in_blend_space(glow), alpha),
                    surface.source1, clamp(in_blend_space(linear) * share, 0.0, 1.0));
}

Coloring color_surface(Surface surface) {
    vec4 base = surface.color;
    if (SHADED != 0 && GRADIENT != 0) {
        // A pixel's centre may lie outside a small triangle that covers one of its samples.
        base = vec4(max(base.rgb, 0.0), clamp(base.a, 0.0, 1.0));
    }
    if (TEXTURED != 0) {
        vec4 texel = sample_at(image, surface.uvs[0]);
        texel.rgb *= DEFRINGE == 0 ? 1.0 : texel.a > 0.0 ? 1.0 / texel.a : 0.0;
        base *= texel;
    }
    return SHADED != 0 ? shade(surface, base) : Coloring(base, surface.source1, vec3(0.0));
}
