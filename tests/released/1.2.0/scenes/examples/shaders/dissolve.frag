// Burns a textured shape away, with a glowing rim.
#include "noise.glsl"

in vec2 uv;
out vec4 color;
uniform sampler2D picture; // the shape's own texture, since nothing sets it
uniform float burnt;
uniform vec3 ember = vec3(1.0, 0.45, 0.05);

void main() {
    color = texture(picture, uv);
    float left = 0.7 * smooth_noise(uv * 5.0) + 0.3 * smooth_noise(uv * 13.0) - burnt;
    color.rgb = mix(ember, color.rgb, smoothstep(0.02, 0.1, left));
    color.a *= clamp(left / fwidth(left), 0.0, 1.0);
}
