#version 300 es
precision highp float;
precision highp int;
in vec2 uv;
out vec4 color;
void main() { color = vec4(unpackHalf2x16(packHalf2x16(uv)), 0.0, 1.0); }
