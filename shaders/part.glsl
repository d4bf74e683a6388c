// The surface of a triangle that is drawn whole.
#if GRADIENT
in vec4 vertex_color;
#else
flat in vec4 vertex_color;
#endif
in vec3 vertex_uv_and_depth;
flat in vec4 vertex_source1;

Surface find_surface() {
    vec4 texel = texture(image, vertex_uv_and_depth.xy);
    return Surface(vertex_color, texel, vertex_source1, vertex_uv_and_depth.z);
}
