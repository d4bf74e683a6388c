// Rings that move outward, and repeat after two seconds. It is in Shadertoy's dialect.
uniform float count = 4.0;

void mainImage(out vec4 color, in vec2 pixel) {
    float radius = length(2.0 * pixel - iResolution.xy) / iResolution.y;
    color = vec4(0.5 + 0.5 * cos(6.2832 * (radius * count - iTime / 2.0) + vec3(0, 2, 4)), 1.0);
}
