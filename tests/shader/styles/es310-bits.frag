#version 310 es
precision highp float;
precision highp int;
out vec4 color;
void main() { color = vec4(vec3(bitCount(int(gl_FragCoord.x)), findMSB(int(gl_FragCoord.y)), 2) / 6.0, 1.0); }
