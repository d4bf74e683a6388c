// Reads the atlas of src/light/atlas.h.
uniform sampler2D atlas;
uniform vec4 charts[CHART_COUNT]; // the corner and size of each
uniform mat3 to_environment;
uniform vec3 environment_strength;
uniform mat3 rays; // from a pixel to its direction

vec3 unit(vec3 vector, vec3 otherwise) {
    float squared = dot(vector, vector);
    return squared > 1e-30 && squared < 1e30 ? vector / sqrt(squared) : otherwise;
}

vec3 way_to_eye() {
    return -unit(rays * vec3(image_pixel, 1.0), forward);
}

vec3 read_chart(vec4 chart, vec2 at) {
    return textureLod(atlas, chart.xy + chart.zw * at, 0.0).rgb;
}

vec2 equirectangular(vec3 direction) {
    vec3 turned = to_environment * direction;
    float across = 0.5 + atan(turned.z, turned.x + 1e-20) / (2.0 * PI);
    return clamp(vec2(across, atan(length(turned.xz), turned.y) / PI), 0.0, 1.0);
}

// GGX's directional albedo as a factor of f0 and one of f90, and then sheen's.
vec3 albedos(float cosine, float roughness) {
    return read_chart(charts[CHART_ALBEDOS], vec2(sqrt(min(cosine, 1.0)), roughness));
}

// Over pi, so that it is what a white diffuse surface shows.
vec3 irradiance(vec3 normal) {
    return environment_strength * read_chart(charts[CHART_IRRADIANCE], equirectangular(normal));
}

// The split sum of Karis, 2013. A rough lobe leans toward the normal, as in Lagarde and de
// Rousiers, "Moving Frostbite to Physically Based Rendering", 2014. `blur` widens the lobe.
vec3 reflection(vec3 normal, vec3 view, float roughness, float blur) {
    float alpha = roughness * roughness;
    float mirroring = (1.0 - alpha) * (sqrt(1.0 - alpha) + alpha);
    vec2 at = equirectangular(mix(normal, reflect(-view, normal), mirroring));
    float level = min(sqrt(sqrt(alpha * alpha + blur * blur)), 0.9999) * float(ROUGHNESS_STEPS);
    int lower = int(level);
    return environment_strength * mix(read_chart(charts[lower], at),
                                      read_chart(charts[lower + 1], at), level - float(lower));
}

// What bounces more than once between the facets, for a share `once` that does not; Fdez-Aguera, "A
// Multiple-Scattering Microfacet Model for Real-Time Image-based Lighting", 2019.
vec3 scattered_again(vec3 f0, float f90, vec3 once, vec2 albedo) {
    float lost = 1.0 - albedo.x - albedo.y;
    vec3 average = f0 + (f90 - f0) / 21.0;
    return once * average * lost / (1.0 - average * lost);
}
