// JPEG, BMP and TGA through stb_image.
#include <stb_image.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "image/decoders.h"
#include "image/jpeg_segments.h"

// stb_image pads a truncated file with zeros, so it reads through this to be caught doing it.
typedef struct {
    const Buffer *file;
    size_t offset;
    const char *window; // stb_image's read-ahead buffer, which may rightly be left part full
    bool overran;
} Reader;

static int read_bytes(void *context, char *out, int wanted) {
    Reader *reader = context;
    if (!reader->window) {
        reader->window = out;
    }
    size_t count = MIN((size_t)wanted, reader->file->size - reader->offset);
    memcpy(out, reader->file->data + reader->offset, count);
    memset(out + count, 0, (size_t)wanted - count);
    reader->offset += count;
    reader->overran |= out == reader->window ? count == 0 : count < (size_t)wanted;
    return (int)count;
}

static void skip_bytes(void *context, int count) {
    Reader *reader = context;
    reader->offset = MIN(reader->offset + (size_t)MAX(count, 0), reader->file->size);
}

static int at_end(void *context) {
    const Reader *reader = context;
    return reader->offset == reader->file->size;
}

static bool fail_damaged(FileKind kind, const char *cause, Buffer *why) {
    const char *other = kind == FILE_BMP ? "BMP" : "TGA";
    return fail(why, "the %s is damaged or of an unsupported kind: %s",
                kind == FILE_JPEG ? "JPEG" : other, cause);
}

bool stb_probe(const Buffer *file, FileKind kind, Image *header, Buffer *why) {
    if (kind == FILE_JPEG && !jpeg_verify(file, why)) {
        return false;
    }
    int channels = 0;
    // stb_image guesses the format itself, and is lenient about signatures. A TGA's second byte,
    // 0 or 1, cannot begin any other.
    bool plausible = kind != FILE_UNKNOWN || (file->size > 1 && (uint8_t)file->data[1] <= 1);
    if (!plausible || !stbi_info_from_memory((const stbi_uc *)file->data, (int)file->size,
                                             &header->width, &header->height, &channels)) {
        return kind == FILE_UNKNOWN ? fail(why, "it is not a PNG, JPEG, BMP or TGA image")
                                    : fail_damaged(kind, "its header cannot be read", why);
    }
    // A BMP stored from the top has a negative height.
    header->height = header->height == INT32_MIN ? INT32_MAX : abs(header->height);
    header->channels = channels % 2 == 0 ? 4 : 3;
    return true;
}

bool stb_decode(const Buffer *file, FileKind kind, Image *image, Buffer *why) {
    static const stbi_io_callbacks callbacks = {read_bytes, skip_bytes, at_end};
    Reader reader = {.file = file};
    int channels;
    image->samples =
        stbi_load_from_callbacks(&callbacks, &reader, &image->width, &image->height, &channels, 4);
    if (reader.overran) {
        return fail_damaged(kind, "the file is truncated", why);
    }
    const char *cause = stbi_failure_reason();
    return image->samples || fail_damaged(kind, cause ? cause : "its data cannot be read", why);
}
