#version 300 es
precision highp float;
in vec2 v_texCoord;
out vec4 outColor;
void main() { outColor = vec4(v_texCoord.yx, dot(v_texCoord, v_texCoord) * 0.5, v_texCoord.x); }
