// The share of the light that arrives at a surface, from the map that src/shadow/map.h describes.
#if SHADOWED
uniform sampler2D shadow_map;
uniform ivec2 image_size;
uniform vec3 eye;
uniform vec2 pixel_span; // a pixel's size in the world at depth 0, and its growth with depth

vec4 shadow_texel(int index) {
    return texelFetch(shadow_map, ivec2(index % SHADOW_MAP_WIDTH, index / SHADOW_MAP_WIDTH), 0);
}

// `best` has a share, and how far in depth its face is from the surface.
void find_nearest_face(ivec2 pixel, float depth, inout vec4 best) {
    pixel = clamp(pixel, ivec2(0), image_size - 1);
    ivec3 list = ivec3(shadow_texel(pixel.y * image_size.x + pixel.x).xyz);
    for (int i = 0; i < list.z; i++) {
        vec4 face = shadow_texel(list.y * SHADOW_MAP_WIDTH + list.x + i);
        best = abs(face.w - depth) < best.w ? vec4(face.rgb, abs(face.w - depth)) : best;
    }
}

vec3 light_share(Surface surface) {
    float depth = dot(surface.position - eye, forward);
    float near_enough = pixel_span.x + pixel_span.y * abs(depth);
    vec4 best = vec4(1.0, 1.0, 1.0, 1e30);
    // At an outline, rays and the rasteriser may disagree; a neighbour then has the face.
    for (int i = 0; i < 9 && best.w > near_enough; i++) {
        find_nearest_face(ivec2(image_pixel) + (ivec2(i % 3, i / 3) + 1) % 3 - 1, depth, best);
    }
    return best.rgb;
}
#else
vec3 light_share(Surface surface) {
    return vec3(1.0);
}
#endif
