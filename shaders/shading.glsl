// What the headlight and the physical model share; see Shading in src/scene/scene.h.
uniform vec4 tint;
uniform vec3 emission;
uniform float cutoff, solid, transmission;

vec3 in_linear_light(vec3 color) {
#if DECODE
    color = max(color, 0.0);
    vec3 curved = pow((color + 0.055) / 1.055, vec3(2.4));
    return mix(color / 12.92, curved, greaterThan(color, vec3(0.04045)));
#else
    return color;
#endif
}

vec3 in_blend_space(vec3 color) {
#if ENCODE
    color = max(color, 0.0);
    vec3 curved = 1.055 * pow(color, vec3(1.0 / 2.4)) - 0.055;
    color = mix(color * 12.92, curved, greaterThan(color, vec3(0.0031308)));
#endif
    return color * tint.rgb;
}
