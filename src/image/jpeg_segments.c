#include "image/jpeg_segments.h"

enum { FIRST_RESTART = 0xD0, START = 0xD8, CODE_LENGTHS = 16, MOST_CODES = 256 };

// 0xFF is also padding, and data when a zero follows; restarts and the start carry nothing.
static bool starts_segment(const uint8_t *bytes) {
    return bytes[0] == 0xFF && bytes[1] != 0 && bytes[1] != 0xFF &&
           (bytes[1] < FIRST_RESTART || bytes[1] > START);
}

bool jpeg_next_segment(const Buffer *file, size_t *offset, JpegSegment *segment) {
    const uint8_t *bytes = (const uint8_t *)file->data;
    size_t at = *offset;
    while (at + 2 <= file->size && !starts_segment(bytes + at)) {
        at++;
    }
    if (at + 2 > file->size) {
        return false;
    }
    *segment = (JpegSegment){.marker = bytes[at + 1]};
    *offset = at += 2;
    if (segment->marker == JPEG_END) {
        return true;
    }
    size_t length =
        at + 2 <= file->size ? (size_t)bytes[at] << 8 | bytes[at + 1] : 0; // counts itself
    if (length < 2 || length > file->size - at) {
        return false;
    }
    segment->data = bytes + at + 2;
    segment->size = length - 2;
    *offset += length;
    return true;
}

static bool tables_fit(const JpegSegment *segment) {
    size_t at = 0;
    while (at + 1 + CODE_LENGTHS <= segment->size) {
        size_t codes = 0;
        for (size_t i = 1; i <= CODE_LENGTHS; i++) {
            codes += segment->data[at + i];
        }
        if (codes > MOST_CODES) {
            return false;
        }
        at += 1 + CODE_LENGTHS + codes;
    }
    return at == segment->size;
}

bool jpeg_verify(const Buffer *file, Buffer *why) {
    bool has_scan = false;
    JpegSegment segment;
    for (size_t offset = 0; jpeg_next_segment(file, &offset, &segment);) {
        if (segment.marker == JPEG_END) {
            return has_scan || fail(why, "the JPEG is damaged: it holds no picture");
        }
        if (segment.marker == JPEG_HUFFMAN_TABLES && !tables_fit(&segment)) {
            return fail(why, "the JPEG is damaged: a Huffman table is malformed");
        }
        has_scan |= segment.marker == JPEG_SCAN;
    }
    return fail(why, "the JPEG is damaged: it is truncated");
}
