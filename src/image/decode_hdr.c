// Radiance's RGBE. stb_image takes a truncated one for whole.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "image/decoders.h"

typedef struct {
    const uint8_t *next, *end;
    bool bottom_first;
} Stream;

static bool take_size(const char **text, const char *axis, int *size) {
    if (strncmp(*text, axis, strlen(axis)) != 0) {
        return false;
    }
    char *end;
    long value = strtol(*text + strlen(axis), &end, 10);
    *size = (int)CLAMP(value, 0, INT32_MAX);
    *text = end;
    return true;
}

static bool read_header(const Buffer *file, Image *header, Stream *stream, Buffer *why) {
    const char *line = file->data;
    const char *end;
    for (; (end = strchr(line, '\n')) && end > line + (*line == '\r'); line = end + 1) {
        if (strncmp(line, "FORMAT=32-bit_rle_xyze", 22) == 0) {
            return fail_unread(why, "a Radiance image in XYZ");
        }
    }
    const char *text = end ? end + 1 : "";
    if (!strchr(text, '\n')) {
        return fail(why, "the Radiance image is truncated in its header");
    }
    *stream = (Stream){(const uint8_t *)strchr(text, '\n') + 1,
                       (const uint8_t *)file->data + file->size, *text == '+'};
    *header = (Image){.channels = 3, .is_float = true};
    return (take_size(&text, *text == '+' ? "+Y " : "-Y ", &header->height) &&
            take_size(&text, " +X ", &header->width)) ||
           fail(why, "the Radiance image is damaged or turned: its size is not '-Y H +X W'");
}

bool hdr_probe(const Buffer *file, Image *header, Buffer *why) {
    return read_header(file, header, &(Stream){0}, why);
}

// Each channel by itself, in runs and literals.
static bool read_planes(Stream *stream, size_t width, uint8_t *row) {
    enum { LONGEST_LITERAL = 128 };
    for (size_t channel = 0; channel < 4; channel++) {
        for (size_t x = 0; x < width;) {
            size_t count = stream->next < stream->end ? *stream->next++ : 0;
            bool is_run = count > LONGEST_LITERAL;
            count -= is_run ? LONGEST_LITERAL : 0;
            size_t taken = is_run ? 1 : count;
            if (count == 0 || count > width - x || taken > (size_t)(stream->end - stream->next)) {
                return false;
            }
            for (size_t i = 0; i < count; i++) {
                row[4 * x++ + channel] = stream->next[is_run ? 0 : i];
            }
            stream->next += taken;
        }
    }
    return true;
}

// Whole pixels, of which 1 1 1 N repeats the one before.
static bool read_pixels(Stream *stream, size_t width, uint8_t *row) {
    int shift = 0;
    for (size_t x = 0; x < width; stream->next += 4) {
        if (stream->end - stream->next < 4) {
            return false;
        }
        bool repeats = x > 0 && shift <= 16 && memcmp(stream->next, "\1\1\1", 3) == 0;
        size_t count = repeats ? (size_t)stream->next[3] << shift : 1;
        if (count > width - x) {
            return false;
        }
        for (; count > 0; count--, x++) {
            memcpy(row + 4 * x, repeats ? row + 4 * x - 4 : stream->next, 4);
        }
        shift = repeats ? shift + 8 : 0;
    }
    return true;
}

static bool read_row(Stream *stream, size_t width, uint8_t *row) {
    const uint8_t *start = stream->next;
    if (width < 8 || stream->end - start < 4 || start[0] != 2 || start[1] != 2 || start[2] >= 128) {
        return read_pixels(stream, width, row);
    }
    stream->next += 4;
    return (size_t)(start[2] << 8 | start[3]) == width && read_planes(stream, width, row);
}

bool hdr_decode(const Buffer *file, Image *image, Buffer *why) {
    enum { BIAS = 136 };
    Stream stream = {0};
    float scales[UINT8_MAX + 1] = {0};
    for (int exponent = 1; exponent <= UINT8_MAX; exponent++) {
        scales[exponent] = ldexpf(1, exponent - BIAS);
    }
    size_t width = (size_t)image->width;
    uint8_t *row = memory_zeroed(width, 4);
    bool ok = read_header(file, &(Image){0}, &stream, why);
    image_allocate(image);
    for (int y = 0; ok && y < image->height; y++) {
        float *out = (void *)image_row(image, stream.bottom_first ? image->height - 1 - y : y);
        ok = read_row(&stream, width, row) ||
             fail(why, "the Radiance image is damaged or truncated in row %d", y);
        for (size_t i = 0; i < 4 * width; i += 4) {
            for (size_t channel = 0; channel < 3; channel++) {
                out[i + channel] = (float)row[i + channel] * scales[row[i + 3]];
            }
            out[i + 3] = 1;
        }
    }
    free(row);
    return ok;
}
