#include "image/jpeg_segments.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "image/decoders.h"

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
    size_t length = at + 2 <= file->size ? big_endian(bytes + at, 2) : 0; // counts itself
    if (length < 2 || length > file->size - at) {
        return false;
    }
    segment->data = bytes + at + 2;
    segment->size = length - 2;
    *offset += length;
    return true;
}

enum { BASELINE = 0xC0, PROGRESSIVE = 0xC2, QUANTIZATION_TABLES = 0xDB, LOSSLESS_LS = 0xF7 };
enum { MOST_COMPONENTS = 4, COMPONENTS_AT = 6 };

// What the segments so far have defined. Sets of tables and components are bit masks.
typedef struct {
    Image *header;
    JpegSegment frame;
    unsigned huffman_tables[2], quantization_tables, scanned;
} Structure;

static bool damaged(const char *cause, Buffer *why) {
    return fail(why, "the JPEG is damaged: %s", cause);
}

static bool note_huffman_tables(Structure *structure, const JpegSegment *segment, Buffer *why) {
    size_t at = 0;
    while (at + 1 + CODE_LENGTHS <= segment->size) {
        size_t codes = 0;
        for (size_t i = 1; i <= CODE_LENGTHS; i++) {
            codes += segment->data[at + i];
        }
        if (codes > MOST_CODES) {
            break;
        }
        structure->huffman_tables[segment->data[at] >> 4 & 1] |= 1U << (segment->data[at] & 15);
        at += 1 + CODE_LENGTHS + codes;
    }
    return at == segment->size || damaged("a Huffman table is malformed", why);
}

static void note_quantization_tables(Structure *structure, const JpegSegment *segment) {
    for (size_t at = 0; at < segment->size; at += segment->data[at] >> 4 ? 129 : 65) {
        structure->quantization_tables |= 1U << (segment->data[at] & 15);
    }
}

// Every component must be a whole multiple of the finest one's size, along each axis.
static bool has_whole_sampling(const JpegSegment *frame) {
    for (unsigned shift = 0; shift <= 4; shift += 4) {
        unsigned finest = 0;
        for (size_t at = COMPONENTS_AT + 1; at < frame->size; at += 3) {
            finest = MAX(finest, (unsigned)frame->data[at] >> shift & 15);
        }
        for (size_t at = COMPONENTS_AT + 1; at < frame->size; at += 3) {
            if (finest % MAX((unsigned)frame->data[at] >> shift & 15, 1) != 0) {
                return false;
            }
        }
    }
    return true;
}

static const char *unread_kind(const JpegSegment *frame) {
    unsigned process = frame->marker - (unsigned)BASELINE;
    if (frame->marker == LOSSLESS_LS || process % 4 == 3) {
        return "a lossless JPEG";
    }
    if (frame->marker > PROGRESSIVE) {
        return process >= 8 ? "an arithmetic-coded JPEG" : "a hierarchical JPEG";
    }
    if (frame->data[0] == 12) {
        return "a 12-bit JPEG";
    }
    if (big_endian(frame->data + 1, 2) == 0) {
        return "a JPEG that gives its height after its pixels";
    }
    if (frame->data[5] == 2 || frame->data[5] > MOST_COMPONENTS) {
        return "a JPEG whose channels are not grey, colour or CMYK";
    }
    return has_whole_sampling(frame) ? NULL : "a JPEG with fractional chroma sampling";
}

static bool note_frame(Structure *structure, const JpegSegment *frame, Buffer *why) {
    if (structure->frame.data || frame->size <= COMPONENTS_AT ||
        frame->size != COMPONENTS_AT + 3U * frame->data[5]) {
        return damaged("its header cannot be read", why);
    }
    const char *unread = unread_kind(frame);
    structure->frame = *frame;
    *structure->header = (Image){.width = (int)big_endian(frame->data + 3, 2),
                                 .height = (int)big_endian(frame->data + 1, 2),
                                 .channels = 3};
    return !unread || fail_unread(why, unread);
}

// Without a table or a component's scan, stb_image would draw flat grey and say nothing.
static bool note_scan(Structure *structure, const JpegSegment *scan, Buffer *why) {
    const JpegSegment *frame = &structure->frame;
    if (!frame->data || scan->size == 0 || scan->size != 4 + 2U * scan->data[0]) {
        return damaged("a scan's header cannot be read", why);
    }
    const uint8_t *band = scan->data + scan->size - 3;
    bool progressive = frame->marker == PROGRESSIVE;
    bool needs_dc = !progressive || (band[0] == 0 && band[2] >> 4 == 0);
    bool needs_ac = !progressive || band[0] > 0;
    for (const uint8_t *entry = scan->data + 1; entry < band; entry += 2) {
        if ((needs_dc && !(structure->huffman_tables[0] >> (entry[1] >> 4) & 1)) ||
            (needs_ac && !(structure->huffman_tables[1] >> (entry[1] & 15) & 1))) {
            return damaged("a Huffman table is missing", why);
        }
        for (size_t i = 0; i < frame->data[5]; i++) {
            structure->scanned |= (unsigned)(frame->data[COMPONENTS_AT + 3 * i] == entry[0]) << i;
        }
    }
    return true;
}

static bool check_complete(const Structure *structure, Buffer *why) {
    const JpegSegment *frame = &structure->frame;
    if (structure->scanned == 0) {
        return damaged("it holds no picture", why);
    }
    for (size_t i = 0; i < frame->data[5]; i++) {
        if (!(structure->scanned >> i & 1)) {
            return damaged("a colour channel is missing", why);
        }
        if (!(structure->quantization_tables >> (frame->data[COMPONENTS_AT + 3 * i + 2] & 15) &
              1)) {
            return damaged("a quantization table is missing", why);
        }
    }
    return true;
}

// Among the frame markers lie those of Huffman and arithmetic tables, and a reserved one.
static bool is_frame(uint8_t marker) {
    return marker == LOSSLESS_LS || marker == BASELINE || (marker >> 4 == 0xC && marker % 4 != 0);
}

bool jpeg_probe(const Buffer *file, Image *header, Buffer *why) {
    // The first two tables of each class have standard defaults.
    Structure structure = {.header = header, .huffman_tables = {3, 3}};
    JpegSegment segment;
    bool ok = true;
    for (size_t offset = 0; ok && jpeg_next_segment(file, &offset, &segment);) {
        if (segment.marker == JPEG_END) {
            return check_complete(&structure, why);
        }
        if (segment.marker == JPEG_HUFFMAN_TABLES) {
            ok = note_huffman_tables(&structure, &segment, why);
        } else if (segment.marker == QUANTIZATION_TABLES) {
            note_quantization_tables(&structure, &segment);
        } else if (segment.marker == JPEG_SCAN) {
            ok = note_scan(&structure, &segment, why);
        } else if (is_frame(segment.marker)) {
            ok = note_frame(&structure, &segment, why);
        }
    }
    return ok && damaged("it is truncated", why);
}
