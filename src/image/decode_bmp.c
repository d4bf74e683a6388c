// Windows and OS/2 bitmaps. stb_image misreads some palettes and refuses run-length data.
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/memory.h"
#include "image/decoders.h"

enum { FILE_HEADER = 14, OS2_HEADER = 12, WINDOWS_HEADER = 40, OS2_LONG_HEADER = 64 };
enum { LONGEST_HEADER = 124 };
enum { PLAIN, RUNS_OF_8, RUNS_OF_4, MASKS, JPEG_INSIDE, PNG_INSIDE, MASKS_WITH_ALPHA };

typedef struct {
    const uint8_t *pixels, *end;
    int64_t width, height;
    bool top_down;
    unsigned bits, compression;
    uint32_t masks[4];
    size_t color_count;
    uint8_t palette[256][4];
} Bitmap;

static bool damaged(const char *cause, Buffer *why) {
    fail(why, "the BMP is damaged: %s", cause);
    return false;
}

static bool has_runs(const Bitmap *bitmap) {
    return bitmap->compression == RUNS_OF_8 || bitmap->compression == RUNS_OF_4;
}

static bool check_kind(const Bitmap *bitmap, size_t header_size, Buffer *why) {
    unsigned bits = bitmap->bits;
    unsigned compression = bitmap->compression;
    if (header_size == OS2_LONG_HEADER && (compression == 3 || compression == 4)) {
        return fail_unread(why, "an OS/2 BMP with Huffman or 24-bit run-length compression");
    }
    if (compression == JPEG_INSIDE || compression == PNG_INSIDE) {
        return fail_unread(why, "a BMP that wraps a JPEG or PNG");
    }
    if (bits == 64 || (compression >= 11 && compression <= 13)) {
        return fail_unread(why, bits == 64 ? "a 64-bit BMP" : "a CMYK BMP");
    }
    bool masked = compression == MASKS || compression == MASKS_WITH_ALPHA;
    bool fits = masked && (bits == 16 || bits == 32);
    fits |= has_runs(bitmap) && bits == (compression == RUNS_OF_8 ? 8U : 4U);
    fits |= compression == PLAIN && (bits == 24 || (bits <= 32 && __builtin_popcount(bits) == 1));
    return fits || damaged("its bit depth and compression do not go together", why);
}

// The masks follow a 40-byte header, and are part of a longer one.
static bool read_masks(Bitmap *bitmap, const uint8_t *header, size_t header_size, Buffer *why) {
    static const uint32_t in_words[] = {0x7C00, 0x3E0, 0x1F, 0};
    static const uint32_t in_bytes[] = {0xFF0000, 0xFF00, 0xFF, 0};
    if (bitmap->compression == PLAIN) {
        memcpy(bitmap->masks, bitmap->bits == 16 ? in_words : in_bytes, sizeof bitmap->masks);
        bitmap->masks[3] = bitmap->bits == 32 ? 0xFF000000 : 0;
    }
    bool declares_alpha = header_size >= 56 && header_size != OS2_LONG_HEADER && bitmap->bits != 24;
    size_t first = bitmap->compression == PLAIN ? 3 : 0;
    size_t count = declares_alpha || bitmap->compression == MASKS_WITH_ALPHA ? 4 : 3;
    for (size_t i = first; i < count; i++) {
        const uint8_t *mask = header + WINDOWS_HEADER + 4 * i;
        if (bitmap->pixels - mask < 4) {
            return damaged("its colour masks are missing", why);
        }
        if (bitmap->compression != PLAIN || bitmap->bits == 16) {
            bitmap->masks[i] = (uint32_t)little_endian(mask, 4);
        }
    }
    return (bitmap->masks[0] | bitmap->masks[1] | bitmap->masks[2]) != 0 ||
           damaged("its colour masks are empty", why);
}

static void read_palette(Bitmap *bitmap, const uint8_t *start, size_t entry_size, size_t declared) {
    size_t most = (size_t)1 << bitmap->bits;
    size_t room = (size_t)(bitmap->pixels - start) / entry_size;
    bitmap->color_count = MIN(declared > 0 ? MIN(declared, most) : most, room);
    for (size_t i = 0; i < bitmap->color_count; i++, start += entry_size) {
        memcpy(bitmap->palette[i], (uint8_t[]){start[2], start[1], start[0], UINT8_MAX}, 4);
    }
}

static bool read_header(const Buffer *file, Bitmap *bitmap, Buffer *why) {
    const uint8_t *bytes = (const uint8_t *)file->data;
    const uint8_t *header = bytes + FILE_HEADER;
    size_t size = little_endian(header, 4); // file_kind() saw this much
    size_t offset = little_endian(bytes + 10, 4);
    if (size < OS2_HEADER || size > LONGEST_HEADER || offset < FILE_HEADER + size) {
        return damaged("its header cannot be read", why);
    }
    if (offset > file->size) {
        return damaged("it is truncated", why);
    }
    // OS/2 may stop a header early, and the fields that it leaves out are 0.
    uint8_t fields[LONGEST_HEADER] = {0};
    memcpy(fields, header, size);
    bool old = size == OS2_HEADER;
    size_t side = old ? 2 : 4;
    int64_t height = (int32_t)little_endian(fields + 4 + side, side);
    *bitmap = (Bitmap){.pixels = bytes + offset,
                       .end = bytes + file->size,
                       .width = (int32_t)little_endian(fields + 4, side),
                       .height = llabs(height),
                       .top_down = height < 0,
                       .bits = (unsigned)little_endian(fields + 6 + 2 * side, 2),
                       .compression = (unsigned)little_endian(fields + 16, 4)};
    if (!check_kind(bitmap, size, why)) {
        return false;
    }
    if (bitmap->bits > 8) {
        return read_masks(bitmap, header, size, why);
    }
    read_palette(bitmap, header + size, old ? 3 : 4, little_endian(fields + 32, 4));
    return bitmap->color_count > 0 || damaged("its palette is missing", why);
}

bool bmp_probe(const Buffer *file, Image *header, Buffer *why) {
    Bitmap bitmap = {0};
    bool ok = read_header(file, &bitmap, why);
    *header = (Image){.width = (int)bitmap.width,
                      .height = (int)MIN(bitmap.height, INT32_MAX),
                      .channels = bitmap.masks[3] ? 4 : 3};
    return ok;
}

static uint8_t *output_row(const Bitmap *bitmap, const Image *image, int row) {
    return image_row(image, bitmap->top_down ? row : image->height - 1 - row);
}

// The first pixel of a byte is in its highest bits.
static unsigned packed_index(const uint8_t *data, size_t position, unsigned bits) {
    size_t bit = position * bits;
    return (unsigned)data[bit / 8] >> (8 - bits - bit % 8) & ((1U << bits) - 1);
}

static bool put_color(const Bitmap *bitmap, unsigned index, uint8_t *out, Buffer *why) {
    memcpy(out, bitmap->palette[index], 4);
    return index < bitmap->color_count ||
           fail(why, "the BMP is damaged: a pixel has colour %u, and the palette has only %zu",
                index, bitmap->color_count);
}

// A short field is widened by repeating its bits.
static inline uint8_t masked_sample(uint32_t pixel, uint32_t mask, uint8_t absent) {
    if (mask == 0) {
        return absent;
    }
    int unused = __builtin_clz(mask);
    uint32_t value = (pixel & mask) << unused;
    for (int filled = 32 - unused - __builtin_ctz(mask); filled < 8; filled *= 2) {
        value |= value >> filled;
    }
    return (uint8_t)(value >> 24);
}

static void read_masked_row(const Bitmap *bitmap, const uint8_t *in, uint8_t *out) {
    size_t size = bitmap->bits / 8;
    for (int64_t x = 0; x < bitmap->width; x++, in += size) {
        uint32_t pixel = (uint32_t)little_endian(in, size);
        for (int channel = 0; channel < 4; channel++) {
            *out++ = masked_sample(pixel, bitmap->masks[channel], channel == 3 ? UINT8_MAX : 0);
        }
    }
}

static bool read_rows(const Bitmap *bitmap, Image *image, Buffer *why) {
    size_t used = ((size_t)image->width * bitmap->bits + 7) / 8;
    size_t stride = (used + 3) / 4 * 4;
    // Some writers leave out the last row's padding.
    if (stride * (size_t)(image->height - 1) + used > (size_t)(bitmap->end - bitmap->pixels)) {
        return damaged("it is truncated", why);
    }
    image_allocate(image);
    for (int row = 0; row < image->height; row++) {
        const uint8_t *in = bitmap->pixels + stride * (size_t)row;
        uint8_t *out = output_row(bitmap, image, row);
        if (bitmap->bits > 8) {
            read_masked_row(bitmap, in, out);
            continue;
        }
        for (size_t x = 0; x < (size_t)image->width; x++) {
            if (!put_color(bitmap, packed_index(in, x, bitmap->bits), out + 4 * x, why)) {
                return false;
            }
        }
    }
    // Without masks the fourth byte is officially unused, and many writers leave it 0.
    if (bitmap->bits == 32 && bitmap->compression == PLAIN) {
        image_show_if_invisible(image);
    }
    return true;
}

typedef struct {
    const uint8_t *next;
    size_t x;
    int row;
} Cursor;

// A repeated run cycles through the one byte's pixels. Writers may pad a row past its end.
static bool put_run(const Bitmap *bitmap, Image *image, Cursor *cursor, const uint8_t *data,
                    size_t count, bool repeated, Buffer *why) {
    size_t period = repeated ? 8 / bitmap->bits : count;
    uint8_t *row = output_row(bitmap, image, cursor->row);
    for (size_t i = 0; i < count; i++, cursor->x++) {
        if (cursor->x < (size_t)image->width &&
            !put_color(bitmap, packed_index(data, i % period, bitmap->bits), row + 4 * cursor->x,
                       why)) {
            return false;
        }
    }
    return true;
}

static bool read_run(const Bitmap *bitmap, Image *image, Cursor *cursor, Buffer *why) {
    enum { END_OF_ROW, END_OF_IMAGE, JUMP };
    const uint8_t *code = cursor->next;
    size_t left = (size_t)(bitmap->end - code);
    size_t size = 2;
    if (left >= 2 && code[0] == 0 && code[1] >= JUMP) {
        size += code[1] == JUMP ? 2 : (code[1] * bitmap->bits + 15) / 16 * 2;
    }
    if (size > left) {
        return damaged("it is truncated", why);
    }
    cursor->next += size;
    if (code[0] > 0) {
        return put_run(bitmap, image, cursor, code + 1, code[0], true, why);
    }
    if (code[1] > JUMP) {
        return put_run(bitmap, image, cursor, code + 2, code[1], false, why);
    }
    if (code[1] == JUMP) {
        cursor->x += code[2];
        cursor->row += code[3];
    } else {
        cursor->x = 0;
        cursor->row = code[1] == END_OF_ROW ? cursor->row + 1 : image->height;
    }
    return true;
}

// Pixels that the runs jump over have the palette's first colour.
static bool read_runs(const Bitmap *bitmap, Image *image, Buffer *why) {
    image_allocate(image);
    for (size_t i = 0, size = image_size(image); i < size; i += 4) {
        memcpy((uint8_t *)image->samples + i, bitmap->palette[0], 4);
    }
    Cursor cursor = {.next = bitmap->pixels};
    bool ok = true;
    while (ok && cursor.row + (cursor.x >= (size_t)image->width) < image->height) {
        ok = read_run(bitmap, image, &cursor, why);
    }
    return ok;
}

bool bmp_has_deep_channels(const Buffer *file) {
    Bitmap bitmap = {0};
    Buffer why = {0};
    bool is_read = read_header(file, &bitmap, &why);
    bool is_deep = false;
    for (int channel = 0; is_read && channel < 4; channel++) {
        is_deep |= __builtin_popcount(bitmap.masks[channel]) > 8;
    }
    buffer_finish(&why);
    return is_deep;
}

bool bmp_decode(const Buffer *file, Image *image, Buffer *why) {
    Bitmap bitmap = {0};
    return read_header(file, &bitmap, why) &&
           (has_runs(&bitmap) ? read_runs(&bitmap, image, why) : read_rows(&bitmap, image, why));
}
