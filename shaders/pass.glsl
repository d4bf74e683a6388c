// The surface of whichever face the pass's map names at this pixel. src/order/exact/records.c lays
// out the records.
flat in ivec4 pass; // the map's origin and width, the records' origin and size
#if BUFFER_TABLES
uniform usamplerBuffer ids;
uniform samplerBuffer records;
#define FETCH(table, index) texelFetch(table, index)
#else
uniform usampler2D ids;
uniform sampler2D records;
#define FETCH(table, index) texelFetch(table, in_rows(index), 0)
#endif

int record;
vec3 pixel, block, inverse_w;

ivec2 in_rows(int index) {
    return ivec2(index & ((1 << TABLE_WIDTH_BITS) - 1), index >> TABLE_WIDTH_BITS);
}

vec4 next_texel() {
    return FETCH(records, record++);
}

struct Coordinates {
    vec2 uv, per_x, per_y;
};

vec2 uv_at(vec3 at, vec3 u, vec3 v) {
    return vec2(dot(u, at), dot(v, at)) / dot(inverse_w, at);
}

// Neighbouring pixels may hold other faces, so this face's own differences are taken across the 2x2
// block, as they would be if it were drawn whole.
Coordinates next_coordinates() {
    vec3 u = next_texel().xyz;
    vec3 v = next_texel().xyz;
    vec2 base = uv_at(block, u, v);
    return Coordinates(uv_at(pixel, u, v), uv_at(block + vec3(1.0, 0.0, 0.0), u, v) - base,
                       uv_at(block + vec3(0.0, 1.0, 0.0), u, v) - base);
}

#define SAMPLE(map, at) textureGrad(map, at.uv, at.per_x, at.per_y)

Surface find_surface() {
    ivec2 in_tile = ivec2(gl_FragCoord.xy) & (TILE_SIZE - 1);
    int id = int(FETCH(ids, pass.x + in_tile.y * pass.y + in_tile.x).r);
    if (id == 0) {
        discard;
    }
    record = pass.z + id * pass.w;
    pixel = vec3(vec2(in_tile) + 0.5, 1.0);
    block = vec3(vec2(in_tile & ~1) + 0.5, 1.0);
    Surface surface = PLAIN_SURFACE;
    surface.color = next_texel();
#if GRADIENT || TEXTURED || SOURCE1_MAP || EMISSION_MAP || AMOUNT_MAP
    inverse_w = next_texel().xyz;
#endif
#if GRADIENT
    vec4 color_per_x = next_texel();
    surface.color += color_per_x * pixel.x + next_texel() * pixel.y;
    surface.color /= dot(inverse_w, pixel);
#endif
#if TEXTURED || SOURCE1_MAP
    Coordinates at = next_coordinates();
    surface.texel = SAMPLE(image, at);
    surface.source1_texel = SAMPLE(source1_map, at);
#endif
#if EMISSION_MAP
    Coordinates emission_at = next_coordinates();
    surface.emission = SAMPLE(emission_map, emission_at);
#endif
#if AMOUNT_MAP
    Coordinates amount_at = next_coordinates();
    surface.amount = SAMPLE(amount_map, amount_at);
#endif
#if LIT
    // Only its direction counts, so it needs no division by w.
    surface.normal.x = dot(next_texel().xyz, pixel);
    surface.normal.y = dot(next_texel().xyz, pixel);
    surface.normal.z = dot(next_texel().xyz, pixel);
#endif
#if SOURCE1
    surface.source1 = next_texel();
#endif
    return surface;
}
