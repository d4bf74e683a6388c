precision highp float;
uniform float time;
uniform vec2 mouse, resolution;
void main(void) {
    vec2 position = gl_FragCoord.xy / resolution.xy + mouse / 4.0;
    float color = sin(position.x * 9.0 + time) + cos(position.y * 7.0 - time);
    gl_FragColor = vec4(vec3(color, color * 0.5, sin(color)) * 0.5 + 0.5, 1.0);
}
