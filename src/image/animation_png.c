#include "image/animation.h"
#include "image/encode.h"
#include "image/png_chunks.h"

static void append_words(Buffer *out, const uint32_t *words, size_t count) {
    for (size_t i = 0; i < count; i++) {
        png_append_u32(out, words[i]);
    }
}

// Leaves `data` empty.
static void end_chunk(Buffer *out, const char *type, Buffer *data) {
    png_append_chunk(out, type, data);
    buffer_truncate(data, 0);
}

static void add(Animation *animation, const Buffer *frame) {
    uint32_t index = (uint32_t)animation->added;
    Buffer out = {0};
    Buffer data = {0};
    if (index == 0) {
        png_append_start(&(Image){animation->width, animation->height, .channels = 4}, &out);
        append_words(&data, (uint32_t[]){(uint32_t)animation->count, 0}, 2);
        end_chunk(&out, "acTL", &data);
    }
    uint32_t sequence = index > 0 ? 2 * index - 1 : 0;
    // The whole image at 0 0, for 1/per_second, in place of the frame before.
    append_words(&data,
                 (uint32_t[]){sequence, (uint32_t)animation->width, (uint32_t)animation->height, 0,
                              0, 1U << 16 | (uint32_t)animation->per_second},
                 6);
    buffer_append(&data, (uint8_t[]){0, 0}, 2);
    end_chunk(&out, "fcTL", &data);
    if (index > 0) {
        append_words(&data, (uint32_t[]){sequence + 1}, 1);
    }
    buffer_append(&data, frame->data, frame->size);
    end_chunk(&out, index > 0 ? "fdAT" : "IDAT", &data);
    if (index + 1 == animation->count) {
        end_chunk(&out, "IEND", &data);
    }
    output_add(animation->output, &out);
    buffer_finish(&data);
    buffer_finish(&out);
}

const AnimationFormat APNG_FORMAT = {".apng", 100, MAX_IMAGE_SIDE, png_compress_rows, add, NULL};
