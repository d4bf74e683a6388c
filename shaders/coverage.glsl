// What depends on where in the image a fragment is.
uniform ivec4 scissor;
uniform vec2 pixel_size;
uniform sampler2D mask_map;
uniform float invert_mask;
uniform float sample_threshold; // the middle of this sample's share of 0..1

// Not glScissor, which llvmpipe puts half a pixel off when it is multisampling.
bool is_outside_scissor() {
    ivec2 pixel = ivec2(gl_FragCoord.xy) + offset;
    return any(lessThan(pixel, scissor.xy)) || any(greaterThanEqual(pixel, scissor.zw));
}

float masked(float alpha) {
    vec2 at = (gl_FragCoord.xy + vec2(offset)) * pixel_size;
    vec4 texel = textureGrad(mask_map, vec2(at.x, 1.0 - at.y), vec2(pixel_size.x, 0.0),
                             vec2(0.0, pixel_size.y));
    float mask = abs(invert_mask - texel.a);
    if (mask < 1e-6) {
        reject(FATE_MASKED);
    }
    return alpha * mask;
}

uint scramble(uint bits) {
    bits = (bits ^ (bits >> 16)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15)) * 0x846ca68bu;
    return bits ^ (bits >> 16);
}

// Even over 0..1, and unrelated between facets and between pixels. A pixel's samples are spread
// evenly from there, which lessens the noise.
float random_threshold(float seed) {
    uvec2 pixel = uvec2(ivec2(gl_FragCoord.xy) + offset);
    uint bits = scramble(scramble(pixel.y << 16 | pixel.x) ^ scramble(uint(seed) + 0x9e3779b9u));
    return fract(float(bits >> 9) / 8388608.0 + sample_threshold);
}
