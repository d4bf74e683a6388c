#version 120
// uniform gain 0.5
uniform vec3 base = vec3(0.2, 0.6, 0.9);
uniform float gain = 2.0, unset;
varying vec2 UV;
const float steps[3] = float[3](0.1, 0.5, 0.9);
void main() { gl_FragColor = vec4(base * gain + unset + steps[int(UV.x * 2.99)] * 0.5, 1); }
