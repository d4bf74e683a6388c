#version 330 core
// uniform sheet @first
out vec4 FragColor;
in vec2 TexCoords;
uniform sampler2D sheet;
void main() {
    vec4 texel = texture(sheet, (floor(TexCoords * 8.0) + 0.5) / 8.0);
    if (texel.a < 0.4) { discard; }
    FragColor = texel;
}
