// Pixels in memory: rows from the top, tightly packed, straight alpha.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_IMAGE_SIDE = 16384 };

typedef struct {
    int width, height;
    int channels; // 3 or 4
    bool wide;    // samples are uint16_t instead of uint8_t; only with 4 channels
    void *samples;
    bool is_float; // samples are floats, and premultiplied; only with 4 channels
    bool is_rgb;   // its fourth channel is full, and is not written
    // What a header says of its file.
    bool has_frames, is_cube_map;
} Image;

typedef enum { DEPTH_8, DEPTH_16, DEPTH_FLOAT } Depth;

typedef struct {
    int x, y, width, height;
} Region;

// Allocates uninitialised samples for an image whose other fields are set.
void image_allocate(Image *image);
Image image_copy(const Image *image);
void image_finish(Image *image);
size_t image_row_size(const Image *image);
size_t image_size(const Image *image);

static inline uint8_t *image_row(const Image *image, int y) {
    return (uint8_t *)image->samples + (size_t)y * image_row_size(image);
}

// In 8 bits, of an image that is not floats; alpha is 255 where the image has none.
void image_pixel(const Image *image, int x, int y, uint8_t rgba[4]);
// Converts in place to 8 bits a sample. Floats are taken for linear light.
void image_narrow(Image *image);
bool image_is_opaque(const Image *image);
// Makes an 8-bit RGBA image opaque if every alpha is 0.
void image_show_if_invisible(Image *image);

// Rounds a 16-bit sample to the nearest 8-bit one.
static inline uint8_t narrow_sample(uint16_t sample) {
    // Equal to (sample + 128) / 257, in operations that vectorise on 16-bit lanes.
    uint16_t biased = (uint16_t)((sample < 65407 ? sample : 65407) + 128);
    return (uint8_t)((biased - (biased >> 8)) >> 8);
}

// Clamps to 0..1 and rounds to 8 bits; NaN gives 0.
static inline uint8_t quantize(float value) {
    float floored = value > 0 ? value : 0;
    return (uint8_t)(int)((floored < 1 ? floored : 1) * 255 + 0.5F);
}
