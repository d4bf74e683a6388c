// Polygons as triangles, for OBJ and PLY.
#pragma once

#include "model/reader.h"

typedef enum { CHANNEL_POSITION, CHANNEL_UV, CHANNEL_NORMAL, CHANNEL_COLOR, CHANNEL_COUNT } Channel;

extern const size_t CHANNEL_WIDTHS[CHANNEL_COUNT];
extern const char *const CHANNEL_NAMES[CHANNEL_COUNT];

// Of one vertex. If any is not finite, they become what no value gives, with a warning. In a
// position that is a failure.
void channel_repair(Reader *reader, Channel channel, float *values);

typedef struct {
    uint32_t indices[CHANNEL_COUNT]; // NO_INDEX where it has none
} Corner;

// Zeroed is empty.
typedef struct {
    ARRAY(Corner) corners;             // of the polygon being read
    IndexArray indices[CHANNEL_COUNT]; // three a triangle; empty for a channel that none has
    ARRAY(struct Fan) fans;
    uint32_t triangle_count;
    const bool *continues; // as in Primitive, once they are settled
} Polygons;

// Makes a polygon of `corners`, and empties that.
void polygons_close(Polygons *polygons, Reader *reader);
// Splits the concave ones rightly, once the positions are known and their indices are checked. Then
// hands the indices to the model; `indices` gets NULL for a channel that none has.
void polygons_settle(Polygons *polygons, Reader *reader, const float *positions,
                     const uint32_t *indices[CHANNEL_COUNT]);
void polygons_finish(Polygons *polygons);
