// blendrender-exr gets an ExrRequest, and then a file to decode or the pixels to encode. Pixels are
// RGBA floats, by rows from the top. It answers with the encoded file; or with one or more of the
// file's pictures, each followed by an ExrPicture; or with why it cannot. One byte ends the answer.
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t size; // of the file; 0 to encode
    int32_t width, height, channels;
    // The first picture that is wanted, and how many pixels the further ones may have together.
    uint32_t first, spare_pixels;
} ExrRequest;

typedef struct {
    uint32_t count; // of the file's pictures
    int32_t width, height;
    char name[320]; // empty for the main picture
} ExrPicture;

// man/blendrender-scene.5 states the first two.
enum { EXR_MOST_PIXELS = 1 << 27, EXR_LONGEST_SIDE = 16384, EXR_MOST_PICTURES = 4096 };
enum { EXR_SUCCEEDED = '.', EXR_FAILED = '!' };
