// What src/glsl/splice.c needs to make a user's shader the body of color_surface().
uniform vec4 input_constants[32]; // by the input's number
uniform vec3 eye;
uniform vec3 depth_range; // near, far, and 1 in perspective

// What gl_FragCoord would be if the face were drawn whole, into the whole image.
vec4 window_position(Surface surface) {
    vec4 position = gl_FragCoord + vec4(offset, 0.0, 0.0);
#if PASS && USES_POSITION
    float depth = dot(surface.position - eye, forward);
    float share = (depth - depth_range.x) / (depth_range.y - depth_range.x);
    position.zw = depth_range.z > 0.0 ? vec2(share * depth_range.y, 1.0) / depth : vec2(share, 1.0);
#endif
    return position;
}
