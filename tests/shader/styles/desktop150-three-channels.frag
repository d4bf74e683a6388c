#version 150 core
in vec2 Texcoord;
out vec4 outColor;
float vignette = 1.0;
void darken() { vignette -= length(Texcoord - 0.5); }
void main() { darken(); outColor.rgb = vec3(vignette); outColor.a = 1.0; }
