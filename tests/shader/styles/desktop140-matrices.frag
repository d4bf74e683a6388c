#version 140
// uniform turn 0.8 0.6 -0.6 0.8
// uniform grade 0.4 0.3 0.2 0.1 0.7 0.1 0.2 0.1 0.9
// uniform warp 0.5 0.1 0.2 0.6 0.1 0.2
uniform mat2 turn;
uniform mat3 grade;
uniform mat3x2 warp;
in vec2 st;
out vec4 o;
void main() { o = vec4(grade * vec3(turn * (warp * vec3(st, 1.0)), 0.5), 1.0); }
