#include "parse/placement.h"

// Exact at quarter turns, so that a quad turned by 90 degrees lies exactly in an axis plane.
static void sine_and_cosine(double degrees, double *sine, double *cosine) {
    static const double quarter_sines[] = {0, 1, 0, -1};
    double turned = fmod(degrees, 360);
    if (fmod(turned, 90) == 0) {
        int quarter = (int)(turned / 90) + 4;
        *sine = quarter_sines[quarter % 4];
        *cosine = quarter_sines[(quarter + 1) % 4];
    } else {
        *sine = sin(turned * M_PI / 180);
        *cosine = cos(turned * M_PI / 180);
    }
}

static void turn(double *a, double *b, double sine, double cosine) {
    double turned_a = *a * cosine - *b * sine;
    *b = *a * sine + *b * cosine;
    *a = turned_a;
}

Frame placement_frame(const Placement *placement) {
    Vector half = vector_scale(placement->size, 0.5);
    Frame frame = {
        placement->centre,
        {{half.x, 0, 0}, {0, placement->mirror_y ? -half.y : half.y, 0}, {0, 0, half.z}}};
    if (vector_reach(placement->degrees) == 0) {
        return frame;
    }
    Vector sine;
    Vector cosine;
    sine_and_cosine(placement->degrees.x, &sine.x, &cosine.x);
    sine_and_cosine(placement->degrees.y, &sine.y, &cosine.y);
    sine_and_cosine(placement->degrees.z, &sine.z, &cosine.z);
    for (int i = 0; i < 3; i++) {
        Vector *axis = &frame.half_axes[i];
        turn(&axis->y, &axis->z, sine.x, cosine.x);
        turn(&axis->z, &axis->x, sine.y, cosine.y);
        turn(&axis->x, &axis->y, sine.z, cosine.z);
    }
    return frame;
}

void frame_corners(const Frame *frame, CubeSide side, Vector corners[4]) {
    // Counter-clockwise from the bottom left, seen from outside.
    static const double signs[][4][3] = {
        [SIDE_NONE] = {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}},
        [SIDE_FRONT] = {{-1, -1, 1}, {1, -1, 1}, {1, 1, 1}, {-1, 1, 1}},
        [SIDE_BACK] = {{1, -1, -1}, {-1, -1, -1}, {-1, 1, -1}, {1, 1, -1}},
        [SIDE_RIGHT] = {{1, -1, 1}, {1, -1, -1}, {1, 1, -1}, {1, 1, 1}},
        [SIDE_LEFT] = {{-1, -1, -1}, {-1, -1, 1}, {-1, 1, 1}, {-1, 1, -1}},
        [SIDE_TOP] = {{-1, 1, 1}, {1, 1, 1}, {1, 1, -1}, {-1, 1, -1}},
        [SIDE_BOTTOM] = {{-1, -1, -1}, {1, -1, -1}, {1, -1, 1}, {-1, -1, 1}},
    };
    for (int corner = 0; corner < 4; corner++) {
        Vector offset = {0};
        for (int axis = 0; axis < 3; axis++) {
            offset =
                vector_add(offset, vector_scale(frame->half_axes[axis], signs[side][corner][axis]));
        }
        corners[corner] = vector_add(frame->centre, offset);
    }
}
