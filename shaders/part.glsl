// The surface of a triangle that is drawn whole.
#if GRADIENT
in vec4 vertex_color;
#else
flat in vec4 vertex_color;
#endif
in vec3 vertex_uv_and_depth;
flat in vec4 vertex_source1;
in vec4 vertex_other_uvs;
in vec3 vertex_normal;
flat in float vertex_seed;

Surface find_surface() {
    return Surface(vertex_color, texture(image, vertex_uv_and_depth.xy),
                   EMISSION_MAP != 0 ? texture(emission_map, vertex_other_uvs.xy) : vec4(1.0),
                   AMOUNT_MAP != 0 ? texture(amount_map, vertex_other_uvs.zw) : vec4(1.0),
                   vertex_source1, texture(source1_map, vertex_uv_and_depth.xy), vertex_normal,
                   vertex_uv_and_depth.z, vertex_seed);
}
