// Triangles arrive projected and clipped; see src/order/projection.h.
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;
layout(location = 2) in vec3 uv_and_depth;
layout(location = 3) in vec4 source1;
layout(location = 4) in vec4 other_uvs;
layout(location = 5) in vec3 normal;
layout(location = 6) in float seed;

#if GRADIENT
out vec4 vertex_color;
#else
flat out vec4 vertex_color;
#endif
out vec3 vertex_uv_and_depth;
flat out vec4 vertex_source1;
out vec4 vertex_other_uvs;
out vec3 vertex_normal;
flat out float vertex_seed;

void main() {
    gl_Position = position;
    vertex_color = color;
    vertex_uv_and_depth = uv_and_depth;
    vertex_source1 = source1;
    vertex_other_uvs = other_uvs;
    vertex_normal = normal;
    vertex_seed = seed;
}
