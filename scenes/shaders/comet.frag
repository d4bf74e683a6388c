// A dot that swings round the image.
uniform vec2 resolution;
uniform float time;
out vec4 color;

void main() {
    vec2 centre = resolution * (0.5 + 0.38 * sin(vec2(3.0, 2.0) * time + vec2(0.0, 0.6)));
    color = vec4(1.0, 0.6, 0.25, 1.0 - smoothstep(8.0, 14.0, distance(gl_FragCoord.xy, centre)));
}
