// PNG, JPEG, WebP, BMP, TGA, Radiance HDR and EXR in, pixels out. Sample values are as stored.
// Thread-safe.
#pragma once

#include "base/buffer.h"
#include "image/image.h"

// Reads the header only, and refuses an image over the size limit. `header` gets no samples; its
// `channels` is 4 when the file may hold transparency.
bool image_probe(const Buffer *file, Image *header, Buffer *why);

// Gives RGBA, in 16 bits or floats when the file is.
bool image_decode(const Buffer *file, Image *image, Buffer *why);
