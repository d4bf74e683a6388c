// The surface of whichever face the pass's map names at this pixel. src/order/exact/passes.h lays out
// the records.
flat in ivec4 pass; // the map's origin and width, the records' origin and size

uniform usamplerBuffer ids;
uniform samplerBuffer records;

vec2 uv_at(vec3 pixel, vec3 inverse_w, vec3 u, vec3 v) {
    return vec2(dot(u, pixel), dot(v, pixel)) / dot(inverse_w, pixel);
}

Surface find_surface() {
    ivec2 in_tile = ivec2(gl_FragCoord.xy) & (TILE_SIZE - 1);
    int id = int(texelFetch(ids, pass.x + in_tile.y * pass.y + in_tile.x).r);
    if (id == 0) {
        discard;
    }
    int record = pass.z + id * pass.w;
    Surface surface = Surface(texelFetch(records, record + RECORD_COLOR), vec4(1.0), vec4(1.0), 0.0);
    vec3 pixel = vec3(vec2(in_tile) + 0.5, 1.0);
#if GRADIENT || TEXTURED
    vec3 inverse_w = texelFetch(records, record + RECORD_INVERSE_W).xyz;
#endif
#if GRADIENT
    surface.color += texelFetch(records, record + RECORD_COLOR_PER_X) * pixel.x +
                     texelFetch(records, record + RECORD_COLOR_PER_Y) * pixel.y;
    surface.color /= dot(inverse_w, pixel);
#endif
#if TEXTURED
    vec3 u = texelFetch(records, record + RECORD_U).xyz;
    vec3 v = texelFetch(records, record + RECORD_V).xyz;
    // Neighbouring pixels may hold other faces, so this face's own differences are taken across
    // the 2x2 block, as they would be if it were drawn whole.
    vec3 block = vec3(vec2(in_tile & ~1) + 0.5, 1.0);
    vec2 base = uv_at(block, inverse_w, u, v);
    surface.texel = textureGrad(image, uv_at(pixel, inverse_w, u, v),
                                uv_at(block + vec3(1.0, 0.0, 0.0), inverse_w, u, v) - base,
                                uv_at(block + vec3(0.0, 1.0, 0.0), inverse_w, u, v) - base);
#endif
#if DUAL_SOURCE
    surface.source1 = texelFetch(records, record + RECORD_SOURCE1);
#endif
    return surface;
}
