// Light, emission and glass; see Shading in src/scene/scene.h.
uniform vec4 tint;
uniform vec3 emission, forward;
uniform float cutoff, solid, transmission;

vec3 in_linear_light(vec3 color) {
#if DECODE
    color = max(color, 0.0);
    return mix(color / 12.92, pow((color + 0.055) / 1.055, vec3(2.4)), greaterThan(color, vec3(0.04045)));
#else
    return color;
#endif
}

vec3 in_blend_space(vec3 color) {
#if ENCODE
    color = max(color, 0.0);
    color = mix(color * 12.92, 1.055 * pow(color, vec3(1.0 / 2.4)) - 0.055, greaterThan(color, vec3(0.0031308)));
#endif
    return color * tint.rgb;
}

// What the material's own alpha is, before its mode is applied.
float base_alpha(Surface surface, float alpha) {
    return TRANSMITS != 0 ? alpha : alpha * surface.amount.r;
}

// `through` gets the share of each channel that comes through from behind, where alpha is 1.
vec4 shade(Surface surface, vec4 base, out vec3 through) {
    float facing = 1.0;
#if LIT
    float squared = dot(surface.normal, surface.normal);
    facing = squared > 0.0 ? min(abs(dot(surface.normal, forward)) * inversesqrt(squared), 1.0) : 1.0;
#endif
    vec3 linear = in_linear_light(base.rgb);
    vec3 lit = linear * (0.25 + 0.75 * facing);
    vec3 glow = emission * surface.emission.rgb;
    float alpha = max(base.a, solid) * tint.a;
#if TRANSMITS
    // Glass reflects more at a grazing angle, by Schlick's formula, and that is all that shows its form.
    float grazing = 1.0 - facing;
    float share = transmission * surface.amount.r * (1.0 - grazing * grazing * grazing * grazing * grazing);
    through = clamp(in_blend_space(linear) * share, 0.0, 1.0);
    return vec4(in_blend_space(lit) * (1.0 - share) + in_blend_space(glow), alpha);
#else
    through = vec3(0.0);
    return vec4(in_blend_space(lit + glow), alpha);
#endif
}
