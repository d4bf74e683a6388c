#version 300 es
// uniform image @first
precision highp float;
uniform highp sampler2D image;
out vec4 result;
void main() { result = texelFetch(image, ivec2(gl_FragCoord.xy) % textureSize(image, 0), 0); }
