uniform int tone_map;
uniform float exposure;

// Khronos PBR Neutral. It takes off what a dielectric reflects, and rolls off only above a knee.
vec3 neutral(vec3 color) {
    const float KNEE = 0.76, ROOM = 1.0 - KNEE;
    float least = min(color.r, min(color.g, color.b));
    color -= least < 0.08 ? least - 6.25 * least * least : 0.04;
    float peak = max(largest(color), KNEE);
    float rolled = 1.0 - ROOM * ROOM / (peak + ROOM - KNEE);
    return mix(vec3(rolled), color * (rolled / peak), 1.0 / (0.15 * (peak - rolled) + 1.0));
}

// Stephen Hill's fit of the ACES rendering and output transforms, brightened as in three.js.
vec3 aces(vec3 color) {
    const mat3 INTO = mat3(0.59719, 0.076, 0.0284, 0.35458, 0.90834, 0.13383,
                           0.04823, 0.01566, 0.83777);
    const mat3 BACK = mat3(1.60475, -0.10208, -0.00327, -0.53108, 1.10813, -0.07276,
                           -0.07367, -0.00605, 1.07602);
    vec3 wide = INTO * color / 0.6;
    wide = (wide * (wide + 0.0245786) - 0.000090537) /
           (wide * (0.983729 * wide + 0.432951) + 0.238081);
    return clamp(BACK * wide, 0.0, 1.0);
}

// Chosen by a uniform, since each variant of the shader is a long compile.
vec3 tone_mapped(vec3 light) {
    vec3 color = clamp(light * exposure, 0.0, 1e15);
    return tone_map == TONE_NEUTRAL ? neutral(color) : tone_map == TONE_ACES ? aces(color) : color;
}
