// A fragment goes through three stages. part.glsl or pass.glsl finds its surface; one body of
// color_surface() colours that; and blend.frag prepares the result for blending.

// Each varying of src/scene/varyings.h comes with its change over a pixel.
#define FIELD(name, type, width, location) type name, name##_per_x, name##_per_y;

struct Surface {
    vec4 color, source1;
    float depth; // along the view; not known in a pass
    float seed;  // of its facet; not known in a pass
    bool front;
    bool is_helper; // it is coloured only so that its neighbours have derivatives
    VARYINGS(FIELD)
};

struct Coloring {
    vec4 source, source1;
    vec3 through; // the share of each channel that glass lets through from behind
};

Surface find_surface();
Coloring color_surface(Surface surface);

uniform ivec2 offset; // of the framebuffer within the image
uniform vec3 eye, forward;

#if PACKS
vec2 packed_pixel;
#define PIXEL packed_pixel
#else
#define PIXEL (gl_FragCoord.xy + vec2(offset))
#endif

// For pixel history, and to be packed, a fragment is followed to the end and the first cause against
// it is kept.
#if PROBING || PACKS
int fate = FATE_APPLIED;
#define REJECT(cause) fate = fate == FATE_APPLIED ? cause : fate
#else
#define REJECT(cause) discard
#endif
