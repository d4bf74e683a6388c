#version 410 core
// uniform source @second
uniform sampler2D source;
in vec2 uv;
layout(location = 0) out vec4 color;
void main() { color = vec4(fma(textureGather(source, uv + 0.003, 1).rgb, vec3(0.5), vec3(0.25)), 1.0); }
