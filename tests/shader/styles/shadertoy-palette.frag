void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = fragCoord / iResolution.xy;
    fragColor = vec4(0.55 + 0.45 * sin(iTime + p.xyx * 3.0 + vec3(1, 3, 5)), 1.0);
}
