// What a pass's shader knows of a face. shaders/pass.glsl reads a record's texels in the order that
// records.c writes them, and each has only those that its material needs.
#pragma once

#include "order/draw_order.h"

typedef struct {
    vec4 value;
} Texel;

static inline const Shape *face_shape(const DrawOrder *order, uint32_t face) {
    return &order->scene->shapes.items[order->arrangement.faces.items[face].part.shape];
}

// In texels.
uint32_t record_size(const Material *material);
// `drawn_as` is the face's material or its stand-in. `tile` is where the record will be used.
void record_write(const DrawOrder *order, uint32_t face, uint32_t drawn_as, Region tile,
                  Texel *record);
// What the shader would find at a pixel on screen: the alpha before any texture, and for each uv
// the coordinates and their change along x and y.
float record_alpha_and_uvs(const DrawOrder *order, uint32_t face, int x, int y,
                           float uvs[UV_COUNT][3][2]);
