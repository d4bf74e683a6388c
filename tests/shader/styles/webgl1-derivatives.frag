#extension GL_OES_standard_derivatives : enable
precision highp float;
varying vec2 v_texcoord;
void main() {
    float distance = length(v_texcoord - 0.5) - 0.3;
    float width = fwidth(distance);
    gl_FragColor = vec4(1.0, 0.8, 0.1, 1.0 - smoothstep(-width, width, distance));
}
