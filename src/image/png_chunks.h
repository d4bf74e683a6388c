// The PNG container: checksums and text chunks. Pixels are the decoder's business.
#pragma once

#include <stdint.h>

#include "base/buffer.h"

enum { PNG_SIGNATURE_SIZE = 8 };

typedef struct {
    const char *type, *data;
    size_t size;
} PngChunk;

// Start with `*offset` at PNG_SIGNATURE_SIZE. False when no whole chunk starts there.
bool png_next_chunk(const Buffer *file, size_t *offset, PngChunk *chunk);
bool png_chunk_is(const PngChunk *chunk, const char *type);
// The first of that type.
bool png_find_chunk(const Buffer *file, const char *type, PngChunk *chunk);

// Checks the signature and every chunk's length and CRC, up to and including IEND.
bool png_verify(const Buffer *file, Buffer *why);
// Copies a verified file without the chunks that say nothing about its samples. `stream`, which may
// be NULL, gets the compressed pixels.
void png_essentials(const Buffer *file, Buffer *essentials, Buffer *stream);

// The text of the first tEXt chunk with this keyword, or NULL. The caller frees it.
char *png_find_text(const Buffer *file, const char *keyword);
void png_append_u32(Buffer *out, uint32_t value);
void png_append_chunk(Buffer *file, const char *type, const Buffer *data);
// Inserts a tEXt chunk before the IEND that ends `file`.
void png_add_text(Buffer *file, const char *keyword, const char *text);
// True when both files hold the same chunks, tEXt aside, and so the same pixels.
bool png_same_but_for_text(const Buffer *a, const Buffer *b);
