// Triangles arrive projected and clipped; see src/order/projection.h.
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;
layout(location = 2) in vec3 uv_and_depth;
layout(location = 3) in vec4 source1;

#if GRADIENT
out vec4 vertex_color;
#else
flat out vec4 vertex_color;
#endif
out vec3 vertex_uv_and_depth;
flat out vec4 vertex_source1;

void main() {
    gl_Position = position;
    vertex_color = color;
    vertex_uv_and_depth = uv_and_depth;
    vertex_source1 = source1;
}
