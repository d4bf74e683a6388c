// From size, rotate and at to world space.
#pragma once

#include "base/transform.h"

typedef struct {
    Vector size, degrees, centre;
    bool mirror_y;
} Placement;

// For a shape that runs from -1 to 1 along its own axes.
Transform placement_transform(const Placement *placement);
