// The fragments that reach one sample, in the order that a draw order applies them.
#pragma once

#include "order/order.h"

typedef struct {
    Part part;     // one half of a facet
    uint32_t face; // the face to draw as a layer, or NO_INDEX to draw the part
    double depth;  // along the view direction
    bool culled;
} Fragment;

typedef ARRAY(Fragment) FragmentArray;

// `sample` is a position on the screen.
void fragments_at(const DrawOrder *order, Point sample, FragmentArray *fragments);
