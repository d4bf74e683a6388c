#version 300 es
// uniform atlas @second
// uniform range 6
precision highp float;
uniform sampler2D atlas;
uniform float range;
in vec2 texCoord;
out vec4 color;
float median(float r, float g, float b) { return max(min(r, g), min(max(r, g), b)); }
void main() {
    vec3 field = texture(atlas, texCoord).rgb;
    color = vec4(1.0, 1.0, 1.0, clamp(range * (median(field.r, field.g, field.b) - 0.5) + 0.5, 0.0, 1.0));
}
