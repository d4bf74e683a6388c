#include "image/orientation.h"

#include <string.h>

#include "image/jpeg_segments.h"

enum {
    UPRIGHT = 1,
    TAG_ORIENTATION = 0x0112,
    TYPE_LONG = 4,
    ENTRY_SIZE = 12,
};

typedef struct {
    const uint8_t *bytes;
    size_t size;
    bool little_endian;
} Tiff;

// 0 beyond the end.
static size_t read_integer(const Tiff *tiff, size_t offset, size_t width) {
    if (offset > tiff->size || width > tiff->size - offset) {
        return 0;
    }
    size_t value = 0;
    for (size_t i = 0; i < width; i++) {
        value = value << 8 | tiff->bytes[offset + (tiff->little_endian ? width - 1 - i : i)];
    }
    return value;
}

int exif_orientation(const uint8_t *bytes, size_t size) {
    Tiff tiff = {bytes, size, size > 0 && bytes[0] == 'I'};
    size_t directory = read_integer(&tiff, 4, 4);
    size_t count = read_integer(&tiff, directory, 2);
    for (size_t i = 0; i < count; i++) {
        size_t entry = directory + 2 + i * ENTRY_SIZE;
        if (read_integer(&tiff, entry, 2) == TAG_ORIENTATION) {
            size_t width = read_integer(&tiff, entry + 2, 2) == TYPE_LONG ? 4 : 2;
            size_t value = read_integer(&tiff, entry + 8, width);
            return value >= 1 && value <= 8 ? (int)value : UPRIGHT;
        }
    }
    return UPRIGHT;
}

int jpeg_orientation(const Buffer *file) {
    static const char exif[6] = "Exif\0";
    JpegSegment segment;
    for (size_t offset = 0;
         jpeg_next_segment(file, &offset, &segment) && segment.marker != JPEG_SCAN;) {
        if (segment.marker == JPEG_EXIF && segment.size >= sizeof exif &&
            memcmp(segment.data, exif, sizeof exif) == 0) {
            return exif_orientation(segment.data + sizeof exif, segment.size - sizeof exif);
        }
    }
    return UPRIGHT;
}

void image_orient(Image *image, int orientation) {
    if (orientation == UPRIGHT) {
        return;
    }
    bool transposed = orientation >= 5;
    bool from_right = orientation == 2 || orientation == 3 || orientation >= 7;
    bool from_bottom = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
    Image upright = {.width = transposed ? image->height : image->width,
                     .height = transposed ? image->width : image->height,
                     .channels = image->channels};
    image_allocate(&upright);
    uint8_t *out = upright.samples;
    for (int y = 0; y < upright.height; y++) {
        for (int x = 0; x < upright.width; x++, out += upright.channels) {
            int column = transposed ? y : x;
            int row = transposed ? x : y;
            uint8_t pixel[4];
            image_pixel(image, from_right ? image->width - 1 - column : column,
                        from_bottom ? image->height - 1 - row : row, pixel);
            memcpy(out, pixel, (size_t)upright.channels);
        }
    }
    image_finish(image);
    *image = upright;
}
