// What a shape has at a fragment. part.glsl or pass.glsl finds it, and shade.frag uses it.
struct Surface {
    vec4 color;
    vec4 texel;
    vec4 emission;
    vec4 amount;
    vec4 source1, source1_texel;
    vec3 normal;
    float depth;
    float seed; // of its facet
};

const Surface PLAIN_SURFACE =
    Surface(vec4(1.0), vec4(1.0), vec4(1.0), vec4(1.0), vec4(1.0), vec4(1.0), vec3(1.0), 0.0, 0.0);

uniform sampler2D image, emission_map, amount_map, source1_map;
