// Triangles arrive projected and clipped; see src/order/projection.h.
layout(location = 0) in vec4 clip_position;
layout(location = 1) in vec4 color;
layout(location = 2) in vec4 source1;
layout(location = 3) in vec2 depth_and_seed;
layout(location = 4) in vec2 uv0;
layout(location = 5) in vec2 uv1;
layout(location = 6) in vec2 uv2;
layout(location = 7) in vec3 normal;
layout(location = 8) in vec3 position;
layout(location = 9) in vec4 tangent;

#if !GRADIENT
flat
#endif
out vec4 vertex_color;
flat out vec4 vertex_source1;
flat out float vertex_seed;
out float vertex_depth;
out vec2 vertex_uv0, vertex_uv1, vertex_uv2;
out vec3 vertex_normal, vertex_position;
out vec4 vertex_tangent;

void main() {
    gl_Position = clip_position;
    vertex_color = color;
    vertex_source1 = source1;
    vertex_depth = depth_and_seed.x;
    vertex_seed = depth_and_seed.y;
    vertex_uv0 = uv0;
    vertex_uv1 = uv1;
    vertex_uv2 = uv2;
    vertex_normal = normal;
    vertex_position = position;
    vertex_tangent = tangent;
}
