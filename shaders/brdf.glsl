// The terms of Appendix B of the glTF 2.0 specification, and of KHR_materials_sheen.
const float PI = 3.14159265;

float largest(vec3 color) {
    return max(color.r, max(color.g, color.b));
}

// Schlick, "An Inexpensive BRDF Model for Physically-based Rendering", 1994.
float fresnel_weight(float cosine) {
    float rest = clamp(1.0 - cosine, 0.0, 1.0);
    return rest * rest * rest * rest * rest;
}

// Trowbridge and Reitz, 1975. The cross product keeps the digits that 1 - cosine^2 would lose.
float ggx_distribution(vec3 normal, vec3 halfway, float alpha) {
    vec3 aside = cross(normal, halfway);
    float along = dot(normal, halfway) * alpha;
    float ratio = alpha / (dot(aside, aside) + along * along);
    return along > 0.0 ? ratio * ratio / PI : 0.0;
}

// The height-correlated form of Heitz, "Understanding the Masking-Shadowing Function", 2014.
float ggx_visibility(float lit, float seen, float alpha) {
    float squared = alpha * alpha;
    return 0.5 / max(seen * sqrt(squared + (1.0 - squared) * lit * lit) +
                     lit * sqrt(squared + (1.0 - squared) * seen * seen), 1e-12);
}

// Times the cosine of the light. A perfect mirror would have a highlight of no size.
float specular_lobe(vec3 normal, vec3 view, vec3 light, vec3 halfway, float roughness) {
    float alpha = max(roughness * roughness, 0.0009);
    float lit = max(dot(normal, light), 0.0);
    float seen = abs(dot(normal, view));
    return lit * ggx_distribution(normal, halfway, alpha) * ggx_visibility(lit, seen, alpha);
}

// Conty Estevez and Kulla, "Production Friendly Microfacet Sheen BRDF", 2017, with their fit.
float sheen_fit(float cosine, float alpha) {
    float smoothness = (1.0 - alpha) * (1.0 - alpha);
    vec3 curve = vec3(21.5473, 3.82987, 0.19823) + vec3(3.7772, -0.50552, -0.03022) * smoothness;
    return curve.x / (1.0 + curve.y * pow(max(cosine, 1e-9), curve.z)) +
           (-1.9776 + 0.70367 * smoothness) * cosine - 4.32054 - 0.53913 * smoothness;
}

float sheen_lambda(float cosine, float alpha) {
    float fit = sheen_fit(min(cosine, 1.0 - cosine), alpha);
    return exp(cosine < 0.5 ? fit : 2.0 * sheen_fit(0.5, alpha) - fit);
}

// Times the cosine of the light.
float sheen_lobe(float lit, float seen, float halfway, float roughness) {
    float alpha = max(roughness * roughness, 0.005);
    float sine_squared = max(1.0 - halfway * halfway, 1e-9);
    float distribution = (2.0 + 1.0 / alpha) * pow(sine_squared, 0.5 / alpha) / (2.0 * PI);
    float shadowing = 1.0 + sheen_lambda(lit, alpha) + sheen_lambda(seen, alpha);
    return lit > 0.0 ? distribution / (shadowing * 4.0 * max(seen, 1e-4)) : 0.0;
}
