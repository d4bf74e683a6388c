#define STEPS 40
float scene(vec3 p) { return length(p) - 1.0 + 0.05 * sin(4.0 * p.x + iTime); }
void mainImage(out vec4 color, vec2 at) {
    vec3 ray = normalize(vec3((2.0 * at - iResolution.xy) / iResolution.y, 1.5));
    float glow = 0.0, travelled = 0.0;
    for (int i = 0; i < STEPS; i++) {
        float room = scene(vec3(0, 0, -2.5) + ray * travelled);
        glow += 0.02 * exp(-3.0 * room * room);
        travelled += 0.1;
    }
    color = vec4(glow * vec3(1.0, 1.4, 2.0), 1.0);
}
