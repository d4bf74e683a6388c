// Triangles arrive projected and clipped; see src/order/projection.h.
layout(location = 0) in vec4 clip_position;
layout(location = 1) in vec4 color;
layout(location = 2) in vec4 source1;
layout(location = 3) in vec2 depth_and_seed;

#if GRADIENT
out vec4 vertex_color;
#else
flat out vec4 vertex_color;
#endif
flat out vec4 vertex_source1;
out float vertex_depth;
flat out float vertex_seed;

#define DECLARE(name, type, width, place) layout(location = place) in type name; out type vertex_##name;
#define PASS_ON(name, type, width, place) vertex_##name = name;
VARYINGS(DECLARE)

void main() {
    gl_Position = clip_position;
    vertex_color = color;
    vertex_source1 = source1;
    vertex_depth = depth_and_seed.x;
    vertex_seed = depth_and_seed.y;
    VARYINGS(PASS_ON)
}
