// The JPEG container. Pixels are the decoder's business.
#pragma once

#include <stdint.h>

#include "base/buffer.h"

enum { JPEG_HUFFMAN_TABLES = 0xC4, JPEG_END = 0xD9, JPEG_SCAN = 0xDA, JPEG_EXIF = 0xE1 };

typedef struct {
    uint8_t marker;
    const uint8_t *data;
    size_t size;
} JpegSegment;

// Start with `*offset` at 0. Passes over compressed data. False when no whole segment follows.
bool jpeg_next_segment(const Buffer *file, size_t *offset, JpegSegment *segment);
