#include "image/animation.h"

#include "image/encode.h"
#include "image/png_chunks.h"

void frame_encode(const Image *image, Frame *frame) {
    Image rgba = {image->width, image->height, .channels = 4};
    image_allocate(&rgba);
    for (int y = 0; y < image->height; y++) {
        for (int x = 0; x < image->width; x++) {
            image_pixel(image, x, y, image_row(&rgba, y) + 4 * (size_t)x);
        }
    }
    Buffer file = {0};
    Buffer essentials = {0};
    *frame = (Frame){image->width, image->height, {0}};
    image_encode(&rgba, ENCODING_PNG, &file);
    png_essentials(&file, &essentials, &frame->pixels);
    buffer_finish(&essentials);
    buffer_finish(&file);
    image_finish(&rgba);
}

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

void animation_append(const Frame *frame, size_t index, size_t count, int per_second, Buffer *out) {
    uint32_t width = (uint32_t)frame->width;
    uint32_t height = (uint32_t)frame->height;
    Buffer data = {0};
    if (index == 0) {
        buffer_append_text(out, "\x89PNG\r\n\x1A\n");
        append_words(&data, (uint32_t[]){width, height}, 2);
        buffer_append(&data, (uint8_t[]){8, 6, 0, 0, 0}, 5); // 8-bit RGBA
        end_chunk(out, "IHDR", &data);
        append_words(&data, (uint32_t[]){(uint32_t)count, 0}, 2);
        end_chunk(out, "acTL", &data);
    }
    uint32_t sequence = index > 0 ? 2 * (uint32_t)index - 1 : 0;
    // The whole image at 0 0, for 1/per_second, in place of the frame before.
    append_words(&data,
                 (uint32_t[]){sequence, width, height, 0, 0, 1U << 16 | (uint32_t)per_second}, 6);
    buffer_append(&data, (uint8_t[]){0, 0}, 2);
    end_chunk(out, "fcTL", &data);
    if (index > 0) {
        append_words(&data, (uint32_t[]){sequence + 1}, 1);
    }
    buffer_append(&data, frame->pixels.data, frame->pixels.size);
    end_chunk(out, index > 0 ? "fdAT" : "IDAT", &data);
    if (index + 1 == count) {
        end_chunk(out, "IEND", &data);
    }
    buffer_finish(&data);
}
