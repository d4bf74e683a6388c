// The formats behind decode.h. A `decode` function takes the header that `probe` filled, with four
// channels. It may leave samples allocated when it fails.
#pragma once

#include "base/buffer.h"
#include "image/image.h"

#define READ_FORMATS "PNG, JPEG, WebP, BMP or TGA"

// man/blendrender-scene.5 states it.
enum { MAX_FLOAT_PIXELS = 1 << 27 };

// For a sound file of a kind that is not read. `what` is "an animated WebP", for example.
static inline bool fail_unread(Buffer *why, const char *what) {
    return fail(why, "it is %s, which is not read; convert it to PNG", what);
}

bool png_probe(const Buffer *file, Image *header, Buffer *why);
bool png_decode(const Buffer *file, Image *image, Buffer *why);
// Fills the allocated samples from inflated 8-bit rows. False for an unknown row filter.
bool png_unfilter(const uint8_t *rows, size_t channels, Image *image);

bool jpeg_probe(const Buffer *file, Image *header, Buffer *why);
bool jpeg_decode(const Buffer *file, Image *image, Buffer *why);

bool webp_probe(const Buffer *file, Image *header, Buffer *why);
bool webp_decode(const Buffer *file, Image *image, Buffer *why);

bool bmp_probe(const Buffer *file, Image *header, Buffer *why);
bool bmp_decode(const Buffer *file, Image *image, Buffer *why);

bool hdr_probe(const Buffer *file, Image *header, Buffer *why);
bool hdr_decode(const Buffer *file, Image *image, Buffer *why);

bool exr_probe(const Buffer *file, Image *header, Buffer *why);
bool exr_decode(const Buffer *file, Image *image, Buffer *why);

bool tga_probe(const Buffer *file, Image *header, Buffer *why);
bool tga_decode(const Buffer *file, Image *image, Buffer *why);
