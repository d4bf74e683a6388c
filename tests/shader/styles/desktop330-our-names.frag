#version 330 core
// uniform threshold 0.25
// uniform offset 0.125 0.25
// uniform mask_map @first
#define DISCARD 1
#define GRADIENT(x) ((x) * 0.5)
#define PREMULTIPLY 1
struct Surface { float depth; };
uniform float threshold;
uniform vec2 offset;
uniform sampler2D mask_map;
in vec2 vertex_uv0;
out vec4 result;
float fate = 0.25, pixel = 0.5, user_main = 0.125, stage_result = 1.0;
float find_surface(Surface record) { return record.depth; }
float color_surface(float probe) { return GRADIENT(probe); }
void main() {
    result = vec4(color_surface(vertex_uv0.x) + offset.x + user_main, find_surface(Surface(threshold + fate)), pixel * texture(mask_map, vertex_uv0).b, stage_result);
}
