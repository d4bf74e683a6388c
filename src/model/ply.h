// The header of a PLY file, which says how the rest is laid out.
#pragma once

#include "base/bytes.h"
#include "model/scan.h"

typedef enum { PLY_ASCII, PLY_LITTLE_ENDIAN, PLY_BIG_ENDIAN } PlyEncoding;

typedef struct {
    uint8_t size; // in bytes; 0 for no type
    bool is_signed, is_float;
} PlyType;

// Those that are one number come first, in the order that the model's arrays want them.
typedef enum {
    PLY_X,
    PLY_NX = PLY_X + 3,
    PLY_RED = PLY_NX + 3,
    PLY_U = PLY_RED + 4,
    PLY_END = PLY_U + 2, // of an edge
    PLY_UNUSED = PLY_END + 2,
    PLY_INDICES,
    PLY_CORNER_UVS,
} PlyMeaning;

typedef struct {
    PlyType type, count_type; // a list has both
    PlyMeaning meaning;
    Slice name;
} PlyProperty;

typedef struct {
    enum { PLY_OTHER, PLY_VERTEX, PLY_FACE, PLY_EDGE } kind;
    Slice name;
    size_t count;
    bool of_strips; // in place of faces
    ARRAY(PlyProperty) properties;
    unsigned meanings; // a bit for each that it has
} PlyElement;

typedef struct {
    PlyEncoding encoding;
    ARRAY(PlyElement) elements;
    uint32_t image;      // or NO_INDEX
    bool is_antialiased; // as a comment may say of splats
} PlyHeader;

// A number in a binary file. A type of size 0 gives 0.
static inline double ply_value(const char *at, PlyType type, PlyEncoding encoding) {
    bool is_big = encoding == PLY_BIG_ENDIAN;
    if (type.is_float && type.size == sizeof(float)) {
        float value;
        memcpy(&value, &(uint32_t){(uint32_t)(is_big ? big_endian(at, 4) : little_endian(at, 4))},
               sizeof value);
        return value;
    }
    uint64_t bits = is_big ? big_endian(at, type.size) : little_endian(at, type.size);
    if (type.is_float) {
        double value;
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    double range = (double)((uint64_t)1 << 8 * type.size);
    return type.is_signed && (double)bits >= range / 2 ? (double)bits - range : (double)bits;
}

// Leaves the scanner at the data. Finish the header either way.
void ply_header_read(PlyHeader *header, Scanner *scanner);
void ply_header_finish(PlyHeader *header);
