#version 450
// uniform shift 1 2
layout(location = 3) uniform ivec2 shift;
in vec2 inUV;
layout(location = 0) out vec4 outFragColor;
const vec3 palette[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
void main() { outFragColor = vec4(palette[(int(inUV.x * 2.9) + shift.y) % palette.length()] * inUV.y, shift.x); }
