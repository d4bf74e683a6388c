// The surfaces that show in each pixel and catch shadows, found by rays from the eye.
#pragma once

#include "order/samples.h"
#include "shadow/casters.h"

// How much light would fall on a surface, and how much of that arrives.
typedef struct {
    float total[3], arriving[3];
} Lighting;

// Faces that go on smoothly within a pixel are one receiver. It is in the casters' space.
typedef struct {
    float position[3];          // just clear of its face
    float normal[3], facing[3]; // the shading's and the face's, on the side that is seen
    float pixel_size;
    uint32_t first_lamp, lamp_count; // in Scene.lamps
    bool is_ground;
    Lighting lighting;
} Receiver;

typedef struct {
    float depth; // of its plane at the pixel's centre, as its shader finds it
    uint32_t receiver;
} SeenFace;

typedef struct {
    uint32_t receiver, face;
} PixelStart;

// A row of pixels, from the bottom of the image. Zeroed is empty.
typedef struct {
    PixelStart *starts; // for each pixel, and one past the last
    ARRAY(Receiver) receivers;
    ARRAY(SeenFace) faces;
} ReceiverRow;

void receiver_row_find(ReceiverRow *row, const Scene *scene, const Casters *casters,
                       const SamplePattern *samples, int y);
void receiver_row_finish(ReceiverRow *row);

// Whether the second lies on the same smooth surface as the first, from which it is about that many
// pixels away.
static inline bool receivers_are_alike(const Receiver *a, const Receiver *b, float pixels) {
    if (a->is_ground || b->is_ground) {
        return a->is_ground == b->is_ground;
    }
    float cosine = 0;
    float height = 0;
    for (int i = 0; i < 3; i++) {
        cosine += a->normal[i] * b->normal[i];
        height += (b->position[i] - a->position[i]) * (a->normal[i] + b->normal[i]) / 2;
    }
    return cosine > 0.95F && fabsf(height) < a->pixel_size * (0.25F + 0.2F * pixels) &&
           a->first_lamp == b->first_lamp && a->lamp_count == b->lamp_count;
}
