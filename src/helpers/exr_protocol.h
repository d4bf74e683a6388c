// blendrender-exr gets an ExrRequest, and then a file to decode or the pixels to encode: RGBA
// floats, by rows from the top. It answers with the other, or with why it cannot, and then one
// byte.
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t size; // of the file; 0 to encode
    int32_t width, height, channels;
} ExrRequest;

enum { EXR_SUCCEEDED = '.', EXR_FAILED = '!' };
