// GLSL's built-in types.
#pragma once

#include "glsl/tokens.h"

typedef enum {
    GLSL_OTHER, // such as a struct
    GLSL_FLOAT,
    GLSL_INT,
    GLSL_UINT,
    GLSL_BOOL,
    GLSL_SAMPLER_2D,
    GLSL_SAMPLER_CUBE,
    GLSL_OTHER_SAMPLER,
} GlslBase;

typedef struct {
    GlslBase base;
    int rows, columns; // a vector has one column
} GlslType;

GlslType glsl_type_of(const GlslToken *name);

static inline bool glsl_type_is_numbers(GlslType type) {
    return type.base >= GLSL_FLOAT && type.base <= GLSL_BOOL;
}

static inline bool glsl_type_is_sampler(GlslType type) {
    return type.base >= GLSL_SAMPLER_2D;
}
