#version 430 core
// Linked beside a user's shader, whose own version may have no storage buffers.

// The last pixel, by rows from the bottom, whose colour was NaN or infinite; plus 1.
layout(std430, binding = 0) buffer Faults {
    uint last_fault;
};

void stage_note_fault(uvec2 pixel) {
    atomicMax(last_fault, (pixel.y << 16 | pixel.x) + 1u);
}
