#include "parse/statements/placement.h"

static void turn(double *a, double *b, double sine, double cosine) {
    double turned_a = *a * cosine - *b * sine;
    *b = *a * sine + *b * cosine;
    *a = turned_a;
}

Transform placement_transform(const Placement *placement) {
    Vector half = vector_scale(placement->size, 0.5);
    Transform frame = {
        {{half.x, 0, 0}, {0, placement->mirror_y ? -half.y : half.y, 0}, {0, 0, half.z}},
        placement->centre};
    if (vector_reach(placement->degrees) == 0) {
        return frame;
    }
    Vector sine;
    Vector cosine;
    sine_and_cosine(placement->degrees.x, &sine.x, &cosine.x);
    sine_and_cosine(placement->degrees.y, &sine.y, &cosine.y);
    sine_and_cosine(placement->degrees.z, &sine.z, &cosine.z);
    for (int i = 0; i < 3; i++) {
        Vector *axis = &frame.axes[i];
        turn(&axis->y, &axis->z, sine.x, cosine.x);
        turn(&axis->z, &axis->x, sine.y, cosine.y);
        turn(&axis->x, &axis->y, sine.z, cosine.z);
    }
    return frame;
}
