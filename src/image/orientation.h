// EXIF orientation: how a camera says which way up a JPEG is.
#pragma once

#include "base/buffer.h"
#include "image/image.h"

// The EXIF value, 1 to 8. It is 1, upright, when the tag is absent or malformed.
int jpeg_orientation(const Buffer *file);
// The same, from EXIF data that start with their TIFF header.
int exif_orientation(const uint8_t *bytes, size_t size);
// Turns and mirrors an 8-bit image so that it is upright.
void image_orient(Image *image, int orientation);
