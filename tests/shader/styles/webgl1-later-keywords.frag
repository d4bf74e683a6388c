#version 100
precision highp float;
varying vec2 uv;
float round(float x) { return floor(x * 4.0 + 0.37) / 4.0; }
mat2 transpose(mat2 m) { return mat2(m[0][0], m[1][0], m[0][1], m[1][1]) * 0.5; }
void main() {
    float smooth = uv.x, layout = uv.y, sample = 0.25;
    vec2 texture = transpose(mat2(1.0, 0.2, 0.4, 1.0)) * vec2(smooth, layout);
    gl_FragColor = vec4(texture, round(uv.x) * sample, 1.0);
}
