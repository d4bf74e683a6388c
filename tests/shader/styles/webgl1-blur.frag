// uniform tDiffuse @first
// uniform weights 0.1 0.2 0.4 0.2 0.1
precision highp float;
#define TAPS 5
uniform sampler2D tDiffuse;
uniform float weights[TAPS];
varying vec2 vUv;
void main() {
    vec4 sum = vec4(0.0);
    for (int i = 0; i < TAPS; i++) sum += weights[i] * texture2D(tDiffuse, vUv + vec2(float(i - 2) / 16.0, 0.0));
    gl_FragData[0] = sum;
}
