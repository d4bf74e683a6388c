// The surface of a triangle that is drawn whole.
#if GRADIENT
in vec4 vertex_color;
#else
flat in vec4 vertex_color;
#endif
flat in vec4 vertex_source1;
in float vertex_depth;
flat in float vertex_seed;

#define DECLARE(name, type, width, location) in type vertex_##name;
VARYINGS(DECLARE)

#define SAMPLE(map, name) texture(map, surface.name)
#define FIND(name, type, width, location) , vertex_##name, dFdx(vertex_##name), dFdy(vertex_##name)

Surface find_surface() {
    return Surface(vertex_color, vertex_source1, vertex_depth, vertex_seed, gl_FrontFacing, false VARYINGS(FIND));
}
