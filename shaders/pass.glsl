// The surface of whichever face the pass's map names at this pixel. src/order/exact/records.c lays
// out the records.
int record;
vec3 pixel, block, inverse_w;

vec4 next_texel() {
    return FETCH(records, record++);
}

// Each column is one component, as a function of the pixel.
mat4x3 next_varying(int width) {
    mat4x3 columns = mat4x3(0.0);
    columns[0] = next_texel().xyz;
    columns[1] = next_texel().xyz;
    if (width > 2) {
        columns[2] = next_texel().xyz;
    }
    if (width > 3) {
        columns[3] = next_texel().xyz;
    }
    return columns;
}

vec4 value_at(vec3 at, mat4x3 columns, bool is_direction) {
    vec4 value = vec4(dot(columns[0], at), dot(columns[1], at), dot(columns[2], at), dot(columns[3], at));
    return is_direction ? value : value / dot(inverse_w, at);
}

// Neighbouring pixels may hold other faces, so this face's own differences are taken across the 2x2
// block, as they would be if it were drawn whole. The headlight needs only a normal's direction.
#define FIND(name, type, width, location) \
    if (USES_##name != 0) { \
        mat4x3 columns = next_varying(width); \
        bool is_direction = LIT != 0 && width == 3; \
        vec4 base = value_at(block, columns, is_direction); \
        surface.name = type(value_at(pixel, columns, is_direction)); \
        surface.name##_per_x = type(value_at(block + vec3(1.0, 0.0, 0.0), columns, is_direction) - base); \
        surface.name##_per_y = type(value_at(block + vec3(0.0, 1.0, 0.0), columns, is_direction) - base); \
    }
#define ZERO(name, type, width, location) , type(0.0), type(0.0), type(0.0)
#define SAMPLE(map, name) textureGrad(map, surface.name, surface.name##_per_x, surface.name##_per_y)

Surface find_surface() {
#if PACKS
    // Here `pass` has the first shade, the one after the last, and where they start among the records.
    int shade = int(gl_FragCoord.y) * SHADES_IN_A_ROW + int(gl_FragCoord.x);
    if (shade < pass.x || shade >= pass.y) {
        discard;
    }
    ivec3 wanted = ivec3(FETCH(records, pass.z + clamp(shade, pass.x, pass.y - 1)).xyz);
    ivec2 in_tile = wanted.yz & (TILE_SIZE - 1);
    bool is_helper = false;
    record = wanted.x;
    packed_pixel = vec2(wanted.yz) + 0.5;
#else
    ivec2 in_tile = ivec2(gl_FragCoord.xy) & (TILE_SIZE - 1);
    int id = id_at(in_tile);
    if (id == 0) {
        discard;
    }
    bool is_helper = HELPERS != 0 && id >= HELPER_BIT;
    record = pass.z + (HELPERS != 0 ? id & ~HELPER_BIT : id) * pass.w;
#endif
    pixel = vec3(vec2(in_tile) + 0.5, 1.0);
    block = vec3(vec2(in_tile & ~1) + 0.5, 1.0);
    Surface surface = Surface(next_texel(), vec4(1.0), 0.0, 0.0, true, is_helper VARYINGS(ZERO));
#if VARIES
    vec4 divisor_and_side = next_texel();
    inverse_w = divisor_and_side.xyz;
    surface.front = divisor_and_side.w > 0.0;
#endif
#if GRADIENT
    vec4 color_per_x = next_texel();
    surface.color += color_per_x * pixel.x + next_texel() * pixel.y;
    surface.color /= dot(inverse_w, pixel);
#endif
    VARYINGS(FIND)
#if SOURCE1
    surface.source1 = next_texel();
#endif
    return surface;
}
