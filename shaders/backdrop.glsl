// The environment, as it is seen behind everything.
Coloring color_surface(Surface surface) {
    vec3 sky = environment_strength * read_chart(charts[0], equirectangular(-way_to_eye()));
    return Coloring(vec4(in_blend_space(tone_mapped(sky)), 1.0), surface.source1, vec3(0.0));
}
