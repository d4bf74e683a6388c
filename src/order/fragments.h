// The fragments that reach one sample, in the order that a draw order applies them.
#pragma once

#include "order/draw_order.h"

typedef struct {
    Part part;     // one half of a facet
    uint32_t face; // the face to draw as a layer, or NO_INDEX to draw the part
    double depth;  // along the view direction
    bool culled, peeled;
} Fragment;

typedef ARRAY(Fragment) FragmentArray;

// `pixel` is on screen, and `number` is that of a sample.
void fragments_at(const DrawOrder *order, Point pixel, const SamplePattern *samples, int number,
                  FragmentArray *fragments);
