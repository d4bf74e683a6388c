// A fragment goes through three stages. part.glsl or pass.glsl finds its surface; a colouring's
// color_surface() colours that; and blend.frag prepares the result for blending.

// Texture coordinates, with their change over a pixel.
struct Uv {
    vec2 at, per_x, per_y;
};

// A varying that the material has no use for is undefined.
struct Surface {
    vec4 color, source1;
    float depth; // along the view; not known in a pass
    float seed;  // of its facet; not known in a pass
    bool front;
    bool is_helper; // it is coloured only so that its neighbours have derivatives
    Uv uvs[3];
    vec3 normal, normal_per_x, normal_per_y, position;
    vec4 tangent;
};

struct Coloring {
    vec4 source, source1;
    vec3 through; // the share of each channel that glass lets through from behind
};

Coloring color_surface(Surface surface);

uniform ivec2 offset; // of the framebuffer within the image
uniform vec3 forward;
vec2 image_pixel; // the centre of the pixel that is coloured; find_surface() sets it

// For pixel history, and to be packed, a fragment is followed to the end, and the first cause
// against it is kept.
int fate = FATE_APPLIED;

void reject(int cause) {
#if PROBING || PACKS
    fate = fate == FATE_APPLIED ? cause : fate;
#else
    discard;
#endif
}
