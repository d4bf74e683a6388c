// An APNG's frames. Each is made into a PNG of its own for the still decoder.
#include <stdio.h>
#include <string.h>

#include "base/bytes.h"
#include "base/memory.h"
#include "image/decode.h"
#include "image/decoders.h"
#include "image/frame_canvas.h"
#include "image/png_chunks.h"

enum { CONTROL_SIZE = 26, SEQUENCE_SIZE = 4, HEADER_SIZE = 13 };

typedef struct {
    Image canvas;
    Buffer header, palette; // the data of IHDR, and whole PLTE and tRNS chunks
    size_t offset;          // in the file, after the latest frame
} Apng;

static void close_apng(void *state) {
    Apng *apng = state;
    image_finish(&apng->canvas);
    buffer_finish(&apng->header);
    buffer_finish(&apng->palette);
    free(apng);
}

// `size` has the frame's width and height as IHDR stores them.
static bool decode_patch(const Buffer *file, Apng *apng, const char *size, Image *patch,
                         Buffer *why) {
    Buffer stream = {0};
    PngChunk chunk;
    for (size_t next = apng->offset; png_next_chunk(file, &next, &chunk) &&
                                     !png_chunk_is(&chunk, "fcTL") && !png_chunk_is(&chunk, "IEND");
         apng->offset = next) {
        if (png_chunk_is(&chunk, "IDAT")) {
            buffer_append(&stream, chunk.data, chunk.size);
        } else if (png_chunk_is(&chunk, "fdAT") && chunk.size > SEQUENCE_SIZE) {
            buffer_append(&stream, chunk.data + SEQUENCE_SIZE, chunk.size - SEQUENCE_SIZE);
        }
    }
    Buffer still = {0};
    buffer_append(&still, file->data, PNG_SIGNATURE_SIZE);
    memcpy(apng->header.data, size, 8);
    png_append_chunk(&still, "IHDR", &apng->header);
    buffer_append(&still, apng->palette.data, apng->palette.size);
    png_append_chunk(&still, "IDAT", &stream);
    png_append_chunk(&still, "IEND", &(Buffer){0});
    bool ok = image_decode(&still, patch, why);
    buffer_finish(&still);
    buffer_finish(&stream);
    return ok;
}

static bool next_frame(PictureReader *reader, StoredPicture *picture, Buffer *why) {
    Apng *apng = reader->state;
    if (reader->taken == reader->frames) {
        (void)snprintf(picture->name, sizeof picture->name, "the still image");
        return image_decode(reader->file, &picture->image, why);
    }
    PngChunk control = {0};
    while (png_next_chunk(reader->file, &apng->offset, &control) &&
           !png_chunk_is(&control, "fcTL")) {
    }
    const char *field = control.data;
    if (control.size != CONTROL_SIZE ||
        big_endian(field + 4, 4) + big_endian(field + 12, 4) > (uint64_t)apng->canvas.width ||
        big_endian(field + 8, 4) + big_endian(field + 16, 4) > (uint64_t)apng->canvas.height ||
        (uint8_t)field[24] > DISPOSE_RESTORE) {
        return fail(why, "the APNG is damaged: frame %zu has no valid place", reader->taken);
    }
    uint64_t per_second = big_endian(field + 22, 2);
    picture->seconds = (double)big_endian(field + 20, 2) / (double)(per_second ? per_second : 100);
    Image patch = {0};
    if (!decode_patch(reader->file, apng, field + 4, &patch, why)) {
        return fail(why, ", in frame %zu", reader->taken);
    }
    picture->image = frame_canvas_show(&apng->canvas, &patch,
                                       (PatchRules){.x = (int)big_endian(field + 12, 4),
                                                    .y = (int)big_endian(field + 16, 4),
                                                    .blends = field[25] != 0,
                                                    .disposal = (Disposal)field[24]});
    image_finish(&patch);
    return true;
}

bool apng_open_frames(PictureReader *reader, const Image *header, Buffer *why) {
    Apng *apng = reader->state = memory_zeroed(1, sizeof *apng);
    reader->close = close_apng;
    reader->next = next_frame;
    apng->canvas = (Image){header->width, header->height, 4, .wide = header->wide};
    apng->offset = PNG_SIGNATURE_SIZE;
    bool has_still = false; // for viewers that play no APNG; it is then no frame
    uint64_t stated = 0;
    PngChunk chunk;
    for (size_t offset = PNG_SIGNATURE_SIZE;
         png_next_chunk(reader->file, &offset, &chunk) && !png_chunk_is(&chunk, "IEND");) {
        Buffer data = {(char *)chunk.data, chunk.size, 0};
        reader->frames += png_chunk_is(&chunk, "fcTL");
        has_still |= png_chunk_is(&chunk, "IDAT") && reader->frames == 0;
        if (png_chunk_is(&chunk, "IHDR")) {
            buffer_append(&apng->header, chunk.data, chunk.size);
        } else if (png_chunk_is(&chunk, "PLTE") || png_chunk_is(&chunk, "tRNS")) {
            png_append_chunk(&apng->palette, chunk.type, &data);
        } else if (png_chunk_is(&chunk, "acTL") && chunk.size == 8) {
            stated = big_endian(chunk.data, 4);
            reader->plays = (uint32_t)big_endian(chunk.data + 4, 4);
        }
    }
    reader->count = reader->frames + has_still;
    if (stated != reader->frames || apng->header.size != HEADER_SIZE) {
        return fail(why, "the APNG is damaged: it has %zu of its %ju frames", reader->frames,
                    (uintmax_t)stated);
    }
    return animation_fits(reader, header->width, header->height, why);
}
