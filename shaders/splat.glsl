// The colouring of a Gaussian splat, by the constants of Kerbl et al., "3D Gaussian Splatting for
// Real-Time Radiance Field Rendering", 2023. Its uv counts sigmas from the centre.
uniform float opacity_factor;

Coloring color_surface(Surface surface) {
    float squared = dot(surface.uvs[0].at, surface.uvs[0].at);
    float alpha = min(surface.color.a * exp(-0.5 * squared), 0.99);
    if (squared > 9.0 || alpha < 1.0 / 255.0) {
        reject(FATE_CUTOFF);
    }
    return Coloring(vec4(surface.color.rgb, alpha * opacity_factor), surface.source1, vec3(0.0));
}
