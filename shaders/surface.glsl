// What a shape has at a fragment. part.glsl or pass.glsl finds it, and shade.frag uses it.
struct Surface {
    vec4 color;
    vec4 texel;
    vec4 source1;
    float depth;
};

uniform sampler2D image;
