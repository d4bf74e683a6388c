// Animated PNG.
#pragma once

#include "base/buffer.h"
#include "image/image.h"

typedef struct {
    int width, height;
    Buffer pixels; // compressed
} Frame;

// Every frame is RGBA, since one with alpha may follow one without. Thread-safe.
void frame_encode(const Image *image, Frame *frame);
// Appends this frame's part of a file that repeats for ever. All frames must have one size.
void animation_append(const Frame *frame, size_t index, size_t count, int per_second, Buffer *out);
