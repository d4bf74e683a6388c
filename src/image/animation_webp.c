// libwebp encodes each frame, without loss. Its own animation encoder would keep them all in
// memory, so the container is written here.
#include <webp/encode.h>

#include "base/memory.h"
#include "image/animation.h"

enum { RIFF_HEADER_SIZE = 12, FRAME_HEADER_SIZE = 16, EFFORT = 1 };

static int collect(const uint8_t *data, size_t size, const WebPPicture *picture) {
    buffer_append(picture->custom_ptr, data, size);
    return 1;
}

static void encode(const Image *image, Buffer *frame) {
    WebPConfig config;
    WebPPicture picture;
    if (!WebPConfigInit(&config) || !WebPConfigLosslessPreset(&config, EFFORT) ||
        !WebPPictureInit(&picture)) {
        memory_exhausted();
    }
    config.exact = 1; // additive light has colour where alpha is 0
    picture.use_argb = 1;
    picture.width = image->width;
    picture.height = image->height;
    picture.writer = collect;
    picture.custom_ptr = frame;
    if (!WebPPictureImportRGBA(&picture, image->samples, 4 * image->width) ||
        !WebPEncode(&config, &picture)) {
        memory_exhausted();
    }
    WebPPictureFree(&picture);
}

static void append_number(Buffer *out, uint64_t number, int size) {
    for (int i = 0; i < size; i++) {
        buffer_append(out, &(uint8_t){(uint8_t)(number >> 8 * i)}, 1);
    }
}

static void begin_chunk(Buffer *out, const char *type, uint64_t size) {
    buffer_append_text(out, type);
    append_number(out, size, 4);
}

static void append_sides(Buffer *out, const Animation *animation) {
    append_number(out, (uint64_t)animation->width - 1, 3);
    append_number(out, (uint64_t)animation->height - 1, 3);
}

static void add(Animation *animation, const Buffer *frame) {
    enum { REPLACES_EARLIER_PIXELS = 2 };
    if (animation->count == 1) {
        output_add(animation->output, frame);
        return;
    }
    Buffer chunk = {0};
    begin_chunk(&chunk, "ANMF", FRAME_HEADER_SIZE + frame->size - RIFF_HEADER_SIZE);
    append_number(&chunk, 0, 6); // at 0 0
    append_sides(&chunk, animation);
    append_number(&chunk, (uint64_t)animation_delay(animation, animation->added, 1000), 3);
    append_number(&chunk, REPLACES_EARLIER_PIXELS, 1);
    buffer_append(&chunk, frame->data + RIFF_HEADER_SIZE, frame->size - RIFF_HEADER_SIZE);
    spool_add(&animation->spool, &chunk);
    animation->spooled_size += chunk.size;
    buffer_finish(&chunk);
}

// The file starts with its size.
static bool end(Animation *animation, Diagnostics *diagnostics) {
    enum { HAS_ALPHA = 0x10, IS_ANIMATED = 0x02, SIZE_BEFORE_FRAMES = 4 + 18 + 14 };
    uint64_t size = SIZE_BEFORE_FRAMES + animation->spooled_size;
    if (animation->count == 1) {
        return true;
    }
    if (size > UINT32_MAX - 9) {
        return diagnostics_error(diagnostics, STATUS_WRITE_FAILED, animation->path,
                                 "cannot write it: a WebP file holds at most 4 GiB");
    }
    Buffer piece = {0};
    begin_chunk(&piece, "RIFF", size);
    begin_chunk(&piece, "WEBPVP8X", 10);
    append_number(&piece, HAS_ALPHA | IS_ANIMATED, 4);
    append_sides(&piece, animation);
    begin_chunk(&piece, "ANIM", 6);
    append_number(&piece, 0, 6); // a transparent background, and no end
    do {
        output_add(animation->output, &piece);
    } while (spool_next(&animation->spool, &piece));
    buffer_finish(&piece);
    return true;
}

const AnimationFormat WEBP_FORMAT = {".webp", 100, WEBP_MAX_DIMENSION, encode, add, end};
