#version 330
// uniform layers[0] @first
// uniform layers[1] @second
uniform sampler2D layers[2];
in vec2 fragTexCoord;
out vec4 finalColor;
void main() { finalColor = mix(texture(layers[0], fragTexCoord), texture(layers[1], fragTexCoord.yx), 0.3); }
