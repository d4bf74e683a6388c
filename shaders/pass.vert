// One rectangle of a tangled tile; see src/order/exact/passes.h.
layout(location = 0) in vec2 position;
layout(location = 1) in ivec4 addresses;

flat out ivec4 pass;

void main() {
    gl_Position = vec4(position, 0.0, 1.0);
    pass = addresses;
}
