// How a texture is read between and beyond its texels.
#pragma once

#include <stdint.h>

typedef enum { WRAP_CLAMP, WRAP_REPEAT, WRAP_MIRROR } Wrap;
typedef enum { FILTER_LINEAR, FILTER_NEAREST, FILTER_NONE } Filter;

// Zeroed, it is trilinear and clamped. It has no padding.
typedef struct {
    Wrap wrap[2];
    Filter magnify, minify;
    Filter between_levels; // FILTER_NONE has no mipmaps
} Sampler;
