#pragma once

#include <stdint.h>

#include "base/buffer.h"

// Decodes the character at `text`, which must be before `end`. Returns its length in bytes, or 0
// when the bytes are not well-formed UTF-8.
size_t utf8_decode(const char *text, const char *end, uint32_t *code);
void utf8_append(Buffer *buffer, uint32_t code);
size_t utf8_count(const char *text, size_t size);
// The size in bytes of the first `characters` characters.
size_t utf8_prefix_size(const char *text, size_t size, size_t characters);
