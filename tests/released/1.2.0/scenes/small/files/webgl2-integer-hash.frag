#version 300 es
// uniform seed 7
precision highp float;
precision highp int;
uniform uint seed;
layout(location = 0) out vec4 fragColor;
uint scramble(uint x) { x ^= x >> 15; x *= 2246822519u; return x ^ (x >> 13); }
void main() {
    uvec2 pixel = uvec2(gl_FragCoord.xy);
    uint bits = scramble(pixel.x + scramble(pixel.y + seed));
    fragColor = vec4(vec3(uvec3(bits, bits >> 8, bits >> 16) & 255u) / 255.0, 1.0);
}
