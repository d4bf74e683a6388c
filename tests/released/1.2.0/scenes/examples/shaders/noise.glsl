// Whole-number arithmetic, since drivers disagree about the sine of a large number.
float lattice(ivec2 at) {
    uint bits = uint(at.x) * 374761393u + uint(at.y) * 668265263u;
    bits = (bits ^ (bits >> 13)) * 1274126177u;
    return float(bits >> 16) / 65535.0;
}

float smooth_noise(vec2 at) {
    ivec2 cell = ivec2(floor(at));
    vec2 share = smoothstep(0.0, 1.0, fract(at));
    return mix(mix(lattice(cell), lattice(cell + ivec2(1, 0)), share.x),
               mix(lattice(cell + ivec2(0, 1)), lattice(cell + ivec2(1, 1)), share.x), share.y);
}
