// From size, rotate and at to corners in world space.
#pragma once

#include "scene/scene.h"

typedef struct {
    Vector size, degrees, centre;
    bool mirror_y;
} Placement;

// Where a shape's centre and the halves of its own axes end up.
typedef struct {
    Vector centre, half_axes[3];
} Frame;

Frame placement_frame(const Placement *placement);
// SIDE_NONE gives the plain quad.
void frame_corners(const Frame *frame, CubeSide side, Vector corners[4]);
