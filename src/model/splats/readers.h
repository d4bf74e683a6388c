// What the readers of splats share.
#pragma once

#include "model/ply.h"

static inline float color_from_harmonic(float coefficient) {
    return 0.5F + 0.28209479177387814F * coefficient;
}

// NaN for one that is not finite, so that its splat is left out.
static inline float scale_from_logarithm(float logarithm) {
    return isfinite(logarithm) ? expf(logarithm) : NAN;
}

// Sets a quaternion from its three smallest numbers and the place of the largest.
void rotation_from_smallest(const float smallest[3], unsigned largest, float rotation[4]);

// Zeroed splats that the model owns, each with its own harmonics. NULL, with a failure, past the
// limits.
Splats *splats_allocate(Reader *reader, size_t count, size_t harmonic_count);
// Calls `fill` for ranges that cover the splats, on all processors.
void splats_fill(Splats *splats,
                 void (*fill)(void *context, Splats *splats, size_t first, size_t end),
                 void *context);
// Leaves out, with a warning, those that are not sound, and finds the bulk of the others.
Primitive splats_make_primitive(Reader *reader, Splats *splats);
// The same, for a file that has nothing else. Does nothing after a failure.
void splats_add_alone(Reader *reader, Splats *splats, bool is_y_down);

bool ply_has_splats(const PlyHeader *header);
// The scanner is at the data, which ends at `end`.
void ply_read_splats(Scanner *scanner, const PlyHeader *header, const char *end);
