#include "image/encode.h"

#include <libdeflate.h>
#include <stb_image_write.h>
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/wide_vectors.h"
#include "image/png_chunks.h"

enum { JPEG_QUALITY = 95, PNG_FILTER_PAETH = 4 };
enum { QUICK_LEVEL = 1, THOROUGH_LEVEL = 6, SMALL_LEVEL = 9, SMALL_SIZE = 16384 };

// Smooth gradients compress by a ratio in this range, and only a longer search finds their repeats.
// Above it the quick result already beats the best that stb_image_write's own deflate can do.
enum { LOWEST_GRADIENT_RATIO = 16, HIGHEST_GRADIENT_RATIO = 110 };

bool encoding_for_path(const char *path, Encoding *encoding) {
    static const struct {
        const char *extension;
        Encoding encoding;
    } known[] = {{".png", ENCODING_PNG}, {".jpg", ENCODING_JPEG}, {".jpeg", ENCODING_JPEG},
                 {".bmp", ENCODING_BMP}, {".tga", ENCODING_TGA},  {".exr", ENCODING_EXR}};
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (strcasecmp(path_extension(path), known[i].extension) == 0) {
            *encoding = known[i].encoding;
            return true;
        }
    }
    return false;
}

static void compress_at(int level, const void *data, size_t size, Buffer *out) {
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(level);
    if (!compressor) {
        memory_exhausted();
    }
    size_t start = out->size;
    size_t bound = libdeflate_zlib_compress_bound(compressor, size);
    char *room = buffer_extend(out, bound);
    buffer_truncate(out, start + libdeflate_zlib_compress(compressor, data, size, room, bound));
    libdeflate_free_compressor(compressor);
}

void zlib_compress(const void *data, size_t size, Buffer *out) {
    size_t start = out->size;
    compress_at(size <= SMALL_SIZE ? SMALL_LEVEL : QUICK_LEVEL, data, size, out);
    size_t ratio = size / (out->size - start);
    if (size > SMALL_SIZE && ratio >= LOWEST_GRADIENT_RATIO && ratio < HIGHEST_GRADIENT_RATIO) {
        buffer_truncate(out, start);
        compress_at(THOROUGH_LEVEL, data, size, out);
    }
}

// In a form that vectorises.
static inline uint8_t paeth_residue(uint8_t value, int16_t left, int16_t up, int16_t corner) {
    int16_t from_left = (int16_t)abs(up - corner);
    int16_t from_up = (int16_t)abs(left - corner);
    int16_t from_corner = (int16_t)abs(left + up - 2 * corner);
    int16_t other = (int16_t)(from_up <= from_corner ? up : corner);
    return (uint8_t)(value - (from_left <= MIN(from_up, from_corner) ? left : other));
}

// Trying all five filters on every row costs more than compressing it. Sub and Up lose to that
// search on gradients; Paeth does not.
ALWAYS_INLINE void filter_bytes(const uint8_t *restrict row, const uint8_t *restrict above,
                                size_t size, size_t pixel_size, uint8_t *restrict out) {
    *out++ = PNG_FILTER_PAETH;
    for (size_t i = 0; i < pixel_size; i++) {
        out[i] = (uint8_t)(row[i] - above[i]);
    }
    for (size_t i = pixel_size; i < size; i++) {
        out[i] = paeth_residue(row[i], row[i - pixel_size], above[i], above[i - pixel_size]);
    }
}

WITH_WIDE_VECTORS(filter_row, filter_bytes,
                  (const uint8_t *row, const uint8_t *above, size_t size, size_t pixel_size,
                   uint8_t *out),
                  (row, above, size, pixel_size, out))

static void write_big_endian(const Image *image, int y, size_t channels, uint8_t *out) {
    const uint16_t *samples = (void *)image_row(image, y);
    for (size_t i = 0; i < 4 * (size_t)image->width; i++) {
        if (i % 4 < channels) {
            *out++ = (uint8_t)(samples[i] >> 8);
            *out++ = (uint8_t)samples[i];
        }
    }
}

void png_compress_rows(const Image *image, Buffer *out) {
    size_t channels = image->is_rgb ? 3 : (size_t)image->channels;
    size_t pixel_size = channels << image->wide;
    size_t row_size = (size_t)image->width * pixel_size;
    uint8_t *filtered = memory_allocate((size_t)image->height, row_size + 1);
    uint8_t *spare = memory_zeroed(2, row_size);
    const uint8_t *above = spare + row_size;
    for (int y = 0; y < image->height; y++) {
        uint8_t *row = image->wide ? spare + (size_t)(y % 2) * row_size : image_row(image, y);
        if (image->wide) {
            write_big_endian(image, y, channels, row);
        }
        filter_row(row, above, row_size, pixel_size, filtered + (size_t)y * (row_size + 1));
        above = row;
    }
    zlib_compress(filtered, (size_t)image->height * (row_size + 1), out);
    free(spare);
    free(filtered);
}

void png_append_start(const Image *image, Buffer *out) {
    enum { RGB = 2, RGBA = 6 };
    Buffer data = {0};
    png_append_u32(&data, (uint32_t)image->width);
    png_append_u32(&data, (uint32_t)image->height);
    buffer_append(&data,
                  (uint8_t[]){image->wide ? 16 : 8,
                              image->is_rgb || image->channels == 3 ? RGB : RGBA, 0, 0, 0},
                  5);
    buffer_append_text(out, "\x89PNG\r\n\x1A\n");
    png_append_chunk(out, "IHDR", &data);
    buffer_finish(&data);
}

static void encode_png(const Image *image, Buffer *out) {
    Buffer data = {0};
    png_append_start(image, out);
    png_compress_rows(image, &data);
    png_append_chunk(out, "IDAT", &data);
    png_append_chunk(out, "IEND", &(Buffer){0});
    buffer_finish(&data);
}

static void collect(void *out, void *data, int size) {
    buffer_append(out, data, (size_t)size);
}

void image_encode(const Image *image, Encoding encoding, Buffer *out) {
    int width = image->width;
    int height = image->height;
    int channels = image->channels;
    int done = 0;
    switch (encoding) {
    case ENCODING_PNG:
    default:
        encode_png(image, out);
        return;
    case ENCODING_JPEG:
        done = stbi_write_jpg_to_func(collect, out, width, height, channels, image->samples,
                                      JPEG_QUALITY);
        break;
    case ENCODING_BMP:
        done = stbi_write_bmp_to_func(collect, out, width, height, channels, image->samples);
        break;
    case ENCODING_TGA:
        done = stbi_write_tga_to_func(collect, out, width, height, channels, image->samples);
        break;
    }
    if (!done) { // writing a valid image to memory fails in no other way
        memory_exhausted();
    }
}
