// What varies across a facet, beside its colour. The vertices of whole parts and the records of
// passes follow from this list; shaders/part.vert and shaders/pass.glsl read them in its order.
#pragma once

#include <cglm/vec4.h>

// Name and number of floats. A normal, position or tangent is in world space.
#define VARYINGS(X)                                                                                \
    X(UV0, 2)                                                                                      \
    X(UV1, 2)                                                                                      \
    X(UV2, 2)                                                                                      \
    X(NORMAL, 3)                                                                                   \
    X(POSITION, 3)                                                                                 \
    X(TANGENT, 4)

#define VARYING_CONSTANT(id, width) VARYING_##id,
typedef enum { VARYINGS(VARYING_CONSTANT) VARYING_COUNT } Varying;

// Where each starts in Attributes.values.
#define VARYING_PLACE(id, width) AT_##id, LAST_OF_##id = AT_##id + (width)-1,
enum { VARYINGS(VARYING_PLACE) VARYING_FLOATS };

typedef struct {
    vec4 color;
    float values[VARYING_FLOATS]; // 0 for those that the material has no use for
} Attributes;

// VARYING_COUNT gives the end of the last.
static inline int varying_start(Varying varying) {
#define VARYING_START(id, width) AT_##id,
    static const int starts[] = {VARYINGS(VARYING_START) VARYING_FLOATS};
    return starts[varying];
}

static inline unsigned varying_if(Varying varying, bool wanted) {
    return (unsigned)wanted << varying;
}
