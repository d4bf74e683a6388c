// Changes to a picture's values that a model asks for, made once as it is loaded.
#pragma once

#include "image/image.h"

// What the red, green and blue of the result come from.
typedef enum {
    FROM_COLOR, // each from itself
    FROM_RED,
    FROM_GREEN,
    FROM_BLUE,
    FROM_ALPHA,
    FROM_LUMINANCE,
    FROM_ALPHA_OR_LUMINANCE, // the latter in an opaque picture
} RemapSource;

// Zeroed changes nothing. It has no padding.
typedef struct {
    RemapSource source;
    float base, extra_gain; // a value becomes base + (1 + extra_gain) * value
} Remap;

// Of an RGBA image.
void image_remap(Image *image, Remap remap);
