// uniform noise @second
// uniform amount 0.45
precision highp float;
uniform sampler2D noise;
uniform float amount;
varying vec2 vUV;
void main() {
    float edge = texture2D(noise, (floor(vUV * 8.0) + 0.5) / 8.0).r - amount;
    if (edge < 0.0) discard;
    gl_FragColor = vec4(mix(vec3(1.0, 0.4, 0.0), vec3(0.2), clamp(edge * 4.0, 0.0, 1.0)), 1.0);
}
