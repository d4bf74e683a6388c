#include "image/encode.h"

#include <libdeflate.h>
#include <pthread.h>
#include <stb_image_write.h>
#include <strings.h>

#include "base/memory.h"
#include "base/path.h"
#include "image/stb_hooks.h"

enum { JPEG_QUALITY = 95, PNG_FILTER_PAETH = 4 };
enum { QUICK_LEVEL = 1, THOROUGH_LEVEL = 6, SMALL_LEVEL = 9, SMALL_SIZE = 16384 };

// Smooth gradients compress by a ratio in this range, and only a longer search finds their repeats.
// Above it the quick result already beats the best that stb_image_write's own deflate can do.
enum { LOWEST_GRADIENT_RATIO = 16, HIGHEST_GRADIENT_RATIO = 110 };

bool encoding_for_path(const char *path, Encoding *encoding) {
    static const struct {
        const char *extension;
        Encoding encoding;
    } known[] = {{".png", ENCODING_PNG},
                 {".jpg", ENCODING_JPEG},
                 {".jpeg", ENCODING_JPEG},
                 {".bmp", ENCODING_BMP},
                 {".tga", ENCODING_TGA}};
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

unsigned char *stb_hook_compress(const unsigned char *data, int size, int *compressed_size,
                                 int quality) {
    (void)quality;
    Buffer stream = {0};
    zlib_compress(data, (size_t)size, &stream);
    *compressed_size = (int)stream.size;
    return (unsigned char *)buffer_release(&stream);
}

unsigned stb_hook_crc32(const unsigned char *data, int size) {
    return libdeflate_crc32(0, data, (size_t)size);
}

static void configure_stb(void) {
    // Trying all five filters on every row costs more than compressing it. Sub and Up lose
    // to that search on gradients; Paeth does not.
    stbi_write_force_png_filter = PNG_FILTER_PAETH;
}

static void collect(void *out, void *data, int size) {
    buffer_append(out, data, (size_t)size);
}

void image_encode(const Image *image, Encoding encoding, Buffer *out) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, configure_stb);
    int width = image->width;
    int height = image->height;
    int channels = image->channels;
    int done = 0;
    switch (encoding) {
    case ENCODING_PNG:
        done = stbi_write_png_to_func(collect, out, width, height, channels, image->samples, 0);
        break;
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
