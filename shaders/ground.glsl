// The colouring of `ground`: black, with the share of the light that it lost for its alpha.
uniform vec4 disc; // its centre's x and z, and the distances at which it starts and ends fading
uniform float edge_fade; // the share of the image's side over which it fades

Coloring color_surface(Surface surface) {
    vec2 inward = min(image_pixel, vec2(image_size) - image_pixel) - 0.5;
    vec2 within = smoothstep(0.0, 1.0, inward / (edge_fade * vec2(image_size)));
    float near = 1.0 - smoothstep(disc.z, disc.w, distance(surface.position.xz, disc.xy));
    float lost = clamp((1.0 - light_share(surface).g) * surface.color.a, 0.0, 1.0);
    return Coloring(vec4(0.0, 0.0, 0.0, lost * within.x * within.y * near), surface.source1,
                    vec3(0.0));
}
