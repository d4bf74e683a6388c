// Between frames, what the CPU does to a canvas: src/image/resolve.c makes its picture from the
// framebuffer, and src/scene/canvas.c makes a texture from the picture.
uniform bool makes_picture, is_backed, unpremultiplies, is_opaque, is_bounded;
uniform bool turns_over, encodes, decodes, clamps_alpha, premultiplies;
uniform int height; // of the texture

vec4 picture_of(vec4 pixel) {
    pixel.rgb = is_backed ? max(pixel.rgb - (1.0 - pixel.a), 0.0) : pixel.rgb;
    if (unpremultiplies) {
        pixel.rgb *= pixel.a > 0.0 ? 1.0 / min(pixel.a, 1.0) : 0.0;
    }
    pixel = mix(vec4(0.0), min(pixel, 1e30), greaterThan(pixel, vec4(-1e30)));
    pixel = is_bounded ? clamp(pixel, 0.0, 1.0) : pixel;
    return vec4(pixel.rgb, is_opaque ? 1.0 : pixel.a);
}

vec4 texel_of(vec4 pixel) {
    vec3 size = abs(pixel.rgb);
    if (encodes) {
        vec3 curved = 1.055 * pow(size, vec3(1.0 / 2.4)) - 0.055;
        pixel.rgb = sign(pixel.rgb) * mix(size * 12.92, curved, greaterThan(size, vec3(0.0031308)));
    } else if (decodes) {
        vec3 curved = pow((size + 0.055) / 1.055, vec3(2.4));
        pixel.rgb = sign(pixel.rgb) * mix(size / 12.92, curved, greaterThan(size, vec3(0.04045)));
    }
    pixel.a = clamps_alpha ? clamp(pixel.a, 0.0, 1.0) : pixel.a;
    return premultiplies ? vec4(pixel.rgb * pixel.a, pixel.a) : pixel;
}

void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    vec4 pixel = texelFetch(first, ivec2(at.x, turns_over ? height - 1 - at.y : at.y) + offset, 0);
    result = makes_picture ? picture_of(pixel) : texel_of(pixel);
}
