#version 130
// uniform mode 1
// uniform invert true
uniform int mode;
uniform bool invert;
in vec2 TexCoord;
out vec4 FragColor;
void main() {
    vec3 color;
    switch (mode) {
    case 0: color = TexCoord.xxx; break;
    case 1: color = TexCoord.xyx; break;
    default: color = vec3(0);
    }
    FragColor = vec4(invert ? 1.0 - color : color, 1.0);
}
