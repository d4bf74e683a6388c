// A pass whose shades are already computed; see src/order/exact/packing.h.
uniform sampler2D first, second;
layout(location = 0) out vec4 result;
#if DUAL_SOURCE
layout(location = 0, index = 1) out vec4 result1;
#endif

void main() {
    int id = id_at(ivec2(gl_FragCoord.xy) & (TILE_SIZE - 1));
    uint shade = uint(pass.z + max(id, 1));
    ivec2 place = ivec2(shade % uint(SHADES_IN_A_ROW), shade / uint(SHADES_IN_A_ROW));
    result = texelFetch(first, place, 0);
    if (id == 0 || result.a < 0.0) {
        discard;
    }
#if DUAL_SOURCE
    result1 = texelFetch(second, place, 0);
#endif
}
