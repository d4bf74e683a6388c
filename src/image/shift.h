// Tells an edge that moved, or is anti-aliased differently, from a change.
#pragma once

#include "image/image.h"

typedef struct {
    const Image *a, *b; // of one size and depth
    int reach;          // in pixels
    int tolerance;      // in the images' own samples
} Shift;

// Whether each image's pixel could be a mix of what the other has within reach. A missing line
// fails this one way round, and a changed flat colour both ways.
// `excused` marks the pixels of the row that differ, and keeps the marks of those that are such.
void shift_excuse_row(const Shift *shift, int y, bool *excused);
