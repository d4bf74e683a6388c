#include "image/png_chunks.h"

#include <libdeflate.h>
#include <stdint.h>
#include <string.h>

#include "base/bytes.h"
#include "base/memory.h"

enum { TYPE_SIZE = 4, CHUNK_OVERHEAD = 12 };

static uint32_t read_u32(const char *at) {
    return (uint32_t)big_endian(at, 4);
}

void png_append_u32(Buffer *out, uint32_t value) {
    uint8_t bytes[] = {(uint8_t)(value >> 24), (uint8_t)(value >> 16), (uint8_t)(value >> 8),
                       (uint8_t)value};
    buffer_append(out, bytes, sizeof bytes);
}

bool png_next_chunk(const Buffer *file, size_t *offset, PngChunk *chunk) {
    if (file->size < *offset + CHUNK_OVERHEAD) {
        return false;
    }
    const char *start = file->data + *offset;
    *chunk = (PngChunk){.type = start + 4, .data = start + 8, .size = read_u32(start)};
    if (chunk->size > file->size - *offset - CHUNK_OVERHEAD) {
        return false;
    }
    *offset += chunk->size + CHUNK_OVERHEAD;
    return true;
}

bool png_chunk_is(const PngChunk *chunk, const char *type) {
    return memcmp(chunk->type, type, TYPE_SIZE) == 0;
}

bool png_find_chunk(const Buffer *file, const char *type, PngChunk *chunk) {
    for (size_t offset = PNG_SIGNATURE_SIZE; png_next_chunk(file, &offset, chunk);) {
        if (png_chunk_is(chunk, type) || png_chunk_is(chunk, "IEND")) {
            return png_chunk_is(chunk, type);
        }
    }
    return false;
}

bool png_verify(const Buffer *file, Buffer *why) {
    if (file->size < PNG_SIGNATURE_SIZE ||
        memcmp(file->data, "\x89PNG\r\n\x1A\n", PNG_SIGNATURE_SIZE) != 0) {
        return fail(why,
                    "the PNG is damaged: its signature is wrong, as after a copy in text mode");
    }
    PngChunk chunk;
    for (size_t offset = PNG_SIGNATURE_SIZE; png_next_chunk(file, &offset, &chunk);) {
        if (libdeflate_crc32(0, chunk.type, TYPE_SIZE + chunk.size) !=
            read_u32(chunk.data + chunk.size)) {
            return fail(why, "the PNG is damaged: wrong checksum in the %.4s chunk at byte %zu",
                        chunk.type, offset - chunk.size - CHUNK_OVERHEAD);
        }
        if (png_chunk_is(&chunk, "IEND")) {
            return true;
        }
    }
    return fail(why, "the PNG is damaged: it is truncated, or a chunk's length is wrong");
}

void png_essentials(const Buffer *file, Buffer *essentials, Buffer *stream) {
    enum { ANCILLARY_BIT = 0x20 };
    buffer_append(essentials, file->data, PNG_SIGNATURE_SIZE);
    PngChunk chunk;
    for (size_t offset = PNG_SIGNATURE_SIZE; png_next_chunk(file, &offset, &chunk);) {
        if (!(chunk.type[0] & ANCILLARY_BIT) || png_chunk_is(&chunk, "tRNS")) {
            size_t size = chunk.size + CHUNK_OVERHEAD;
            buffer_append(essentials, file->data + offset - size, size);
        }
        if (png_chunk_is(&chunk, "IDAT") && stream) {
            buffer_append(stream, chunk.data, chunk.size);
        }
        if (png_chunk_is(&chunk, "IEND")) {
            return;
        }
    }
}

char *png_find_text(const Buffer *file, const char *keyword) {
    size_t prefix = strlen(keyword) + 1;
    PngChunk chunk;
    for (size_t offset = PNG_SIGNATURE_SIZE; png_next_chunk(file, &offset, &chunk);) {
        if (png_chunk_is(&chunk, "tEXt") && chunk.size >= prefix &&
            memcmp(chunk.data, keyword, prefix) == 0) {
            return string_copy_prefix(chunk.data + prefix, chunk.size - prefix);
        }
    }
    return NULL;
}

void png_append_chunk(Buffer *file, const char *type, const Buffer *data) {
    size_t start = file->size;
    png_append_u32(file, (uint32_t)data->size);
    buffer_append(file, type, TYPE_SIZE);
    buffer_append(file, data->data, data->size);
    png_append_u32(file, libdeflate_crc32(0, file->data + start + 4, TYPE_SIZE + data->size));
}

void png_add_text(Buffer *file, const char *keyword, const char *text) {
    Buffer data = {0};
    buffer_append(&data, keyword, strlen(keyword) + 1);
    buffer_append_text(&data, text);
    buffer_truncate(file, file->size - CHUNK_OVERHEAD);
    png_append_chunk(file, "tEXt", &data);
    png_append_chunk(file, "IEND", &(Buffer){0});
    buffer_finish(&data);
}

static bool next_chunk_but_text(const Buffer *file, size_t *offset, PngChunk *chunk) {
    while (png_next_chunk(file, offset, chunk)) {
        if (!png_chunk_is(chunk, "tEXt")) {
            return true;
        }
    }
    return false;
}

bool png_same_but_for_text(const Buffer *a, const Buffer *b) {
    size_t a_offset = PNG_SIGNATURE_SIZE;
    size_t b_offset = PNG_SIGNATURE_SIZE;
    PngChunk a_chunk;
    PngChunk b_chunk;
    while (next_chunk_but_text(a, &a_offset, &a_chunk) &&
           next_chunk_but_text(b, &b_offset, &b_chunk) && a_chunk.size == b_chunk.size &&
           memcmp(a_chunk.type, b_chunk.type, TYPE_SIZE + a_chunk.size) == 0) {
        if (png_chunk_is(&a_chunk, "IEND")) {
            return true;
        }
    }
    return false;
}
