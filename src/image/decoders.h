// The formats behind decode.h. A `decode` function takes the header that `probe` filled, with four
// channels. It may leave samples allocated when it fails.
#pragma once

#include "base/buffer.h"
#include "base/memory.h"
#include "image/image.h"
#include "image/pictures.h"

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

// For pictures.h. Each fills a reader that has its file.
bool apng_open_frames(PictureReader *reader, const Image *header, Buffer *why);
bool gif_open_frames(PictureReader *reader, Buffer *why);
bool webp_is_animated(const Buffer *file);
bool webp_open_frames(PictureReader *reader, Buffer *why);
bool exr_open_pictures(PictureReader *reader, Buffer *why);
// False when the reader's pictures, at that size, are past the limits.
static inline bool animation_fits(const PictureReader *reader, int64_t width, int64_t height,
                                  Buffer *why) {
    if (width <= 0 || height <= 0 || reader->count == 0) {
        return fail(why, "the image has no pixels");
    }
    if (MAX(width, height) > MAX_IMAGE_SIDE) {
        return fail(why, "it is %lldx%lld pixels, too large for the limit of %d a side",
                    (long long)width, (long long)height, MAX_IMAGE_SIDE);
    }
    return (double)reader->count * (double)(width * height) <= MAX_PIXELS_IN_FILE ||
           fail(why, "its %zu frames of %dx%d are over the limit of %.0f million pixels",
                reader->count, (int)width, (int)height, MAX_PIXELS_IN_FILE / 1e6);
}

// For remarks.h.
bool bmp_has_deep_channels(const Buffer *file);
// The value of an attribute of the first part, or NULL if it has none of that size.
const char *exr_attribute(const Buffer *file, const char *wanted, size_t wanted_size);
