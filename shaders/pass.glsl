// The surface of whichever face the pass's map names at this pixel. src/order/exact/records.c lays
// out the records.
int record;
vec3 pixel, block, inverse_w; // the first two are within the tile

vec4 sample_at(sampler2D map, Uv uv) {
    return textureGrad(map, uv.at, uv.per_x, uv.per_y);
}

vec4 next_texel() {
    return FETCH(records, record++);
}

// Without the division by w, a vector has the right direction and the wrong length.
vec4 value_at(vec3 at, mat4x3 columns, bool divides) {
    vec4 value = vec4(dot(columns[0], at), dot(columns[1], at), dot(columns[2], at),
                      dot(columns[3], at));
    return divides ? value / dot(inverse_w, at) : value;
}

// The columns are its value, and its changes over a pixel in x and in y. Neighbouring pixels may
// hold other faces, so those are this face's own across the 2x2 block, as if it were drawn whole.
mat3x4 next_varying(int is_used, int width, bool divides) {
    if (is_used == 0) {
        return mat3x4(0.0);
    }
    mat4x3 columns = mat4x3(0.0); // each is one component, as a function of the pixel
    columns[0] = next_texel().xyz;
    columns[1] = next_texel().xyz;
    columns[2] = width > 2 ? next_texel().xyz : vec3(0.0);
    columns[3] = width > 3 ? next_texel().xyz : vec3(0.0);
    vec4 base = value_at(block, columns, divides);
    return mat3x4(value_at(pixel, columns, divides),
                  value_at(block + vec3(1.0, 0.0, 0.0), columns, divides) - base,
                  value_at(block + vec3(0.0, 1.0, 0.0), columns, divides) - base);
}

Uv next_uv(int is_used) {
    mat3x4 found = next_varying(is_used, 2, true);
    return Uv(found[0].xy, found[1].xy, found[2].xy);
}

// Sets `record` and `image_pixel`, and gives the pixel within its tile.
ivec2 find_record(out bool is_helper) {
#if PACKS
    // Here `pass` has the first shade, the one after the last, and their start among the records.
    int shade = int(gl_FragCoord.y) * SHADES_IN_A_ROW + int(gl_FragCoord.x);
    if (shade < pass.x || shade >= pass.y) {
        discard;
    }
    ivec3 wanted = ivec3(FETCH(records, pass.z + clamp(shade, pass.x, pass.y - 1)).xyz);
    is_helper = false;
    record = wanted.x;
    image_pixel = vec2(wanted.yz) + 0.5;
    return wanted.yz & (TILE_SIZE - 1);
#else
    ivec2 in_tile = ivec2(gl_FragCoord.xy) & (TILE_SIZE - 1);
    int id = id_at(in_tile);
    if (id == 0) {
        discard;
    }
    is_helper = HELPERS != 0 && id >= HELPER_BIT;
    record = pass.z + (HELPERS != 0 ? id & ~HELPER_BIT : id) * pass.w;
    image_pixel = gl_FragCoord.xy + vec2(offset);
    return in_tile;
#endif
}

Surface find_surface() {
    Surface surface;
    ivec2 in_tile = find_record(surface.is_helper);
    pixel = vec3(vec2(in_tile) + 0.5, 1.0);
    block = vec3(vec2(in_tile & ~1) + 0.5, 1.0);
    surface.color = next_texel();
    surface.depth = surface.seed = 0.0;
    vec4 divisor_and_side = VARIES != 0 ? next_texel() : vec4(1.0);
    inverse_w = divisor_and_side.xyz;
    surface.front = divisor_and_side.w > 0.0;
    if (GRADIENT != 0) {
        vec4 color_per_x = next_texel();
        surface.color += color_per_x * pixel.x + next_texel() * pixel.y;
        surface.color /= dot(inverse_w, pixel);
    }
    surface.uvs[0] = next_uv(USES_UV0);
    surface.uvs[1] = next_uv(USES_UV1);
    surface.uvs[2] = next_uv(USES_UV2);
    mat3x4 normal = next_varying(USES_NORMAL, 3, IGNORES_NORMAL_LENGTH == 0);
    surface.normal = normal[0].xyz;
    surface.normal_per_x = normal[1].xyz;
    surface.normal_per_y = normal[2].xyz;
    surface.position = next_varying(USES_POSITION, 3, true)[0].xyz;
    surface.tangent = next_varying(USES_TANGENT, 4, true)[0];
    surface.source1 = SOURCE1 != 0 ? next_texel() : vec4(1.0);
    return surface;
}
