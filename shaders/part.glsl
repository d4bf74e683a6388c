// The surface of a triangle that is drawn whole.
#if !GRADIENT
flat
#endif
in vec4 vertex_color;
flat in vec4 vertex_source1;
flat in float vertex_seed;
in float vertex_depth;
in vec2 vertex_uv0, vertex_uv1, vertex_uv2;
in vec3 vertex_normal, vertex_position;
in vec4 vertex_tangent;

// Its derivatives are implicit, so it must come before any discard.
vec4 sample_at(sampler2D map, Uv uv) {
    return texture(map, uv.at);
}

Uv with_changes(vec2 at) {
    return Uv(at, dFdx(at), dFdy(at));
}

Surface find_surface() {
    image_pixel = gl_FragCoord.xy + vec2(offset);
    return Surface(
        vertex_color, vertex_source1, vertex_depth, vertex_seed, gl_FrontFacing, false,
        Uv[3](with_changes(vertex_uv0), with_changes(vertex_uv1), with_changes(vertex_uv2)),
        vertex_normal, dFdx(vertex_normal), dFdy(vertex_normal), vertex_position, vertex_tangent);
}
