#include "base/text.h"

#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"

typedef struct {
    size_t unit; // bytes a code unit
    bool big_endian;
} WideEncoding;

static uint32_t read_unit(const Buffer *file, size_t offset, WideEncoding encoding) {
    uint32_t value = 0;
    for (size_t i = 0; i < encoding.unit; i++) {
        size_t byte = encoding.big_endian ? i : encoding.unit - 1 - i;
        value = value << 8 | (uint8_t)file->data[offset + byte];
    }
    return value;
}

static bool is_plain_ascii(uint32_t code) {
    return (code >= ' ' && code < 0x7F) || code == '\t' || code == '\n' || code == '\r';
}

// By a byte-order mark or, without one, by a start that is mostly ASCII when read that way.
static bool detect_wide(const Buffer *file, WideEncoding *found) {
    static const WideEncoding candidates[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        *found = candidates[i];
        size_t units = MIN(file->size / found->unit, 256);
        size_t plain = 0;
        for (size_t unit = 0; unit < units; unit++) {
            plain += is_plain_ascii(read_unit(file, unit * found->unit, *found));
        }
        if (units > 0 && (read_unit(file, 0, *found) == 0xFEFF || plain > units / 2)) {
            return true;
        }
    }
    return false;
}

static void decode_wide(const Buffer *file, WideEncoding encoding, Buffer *text) {
    for (size_t offset = 0; offset < file->size; offset += encoding.unit) {
        uint32_t code = read_unit(file, offset, encoding);
        if (code >> 10 == 0xD800 >> 10 && offset + encoding.unit < file->size) {
            uint32_t low = read_unit(file, offset + encoding.unit, encoding);
            if (low >> 10 == 0xDC00 >> 10) {
                code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
                offset += encoding.unit;
            }
        }
        bool valid = code <= 0x10FFFF && code >> 11 != 0xD800 >> 11;
        utf8_append(text, valid ? code : 0xFFFD);
    }
}

// Keeps well-formed UTF-8 and takes every other byte as Windows-1252.
static void decode_narrow(const Buffer *file, Buffer *text) {
    static const uint16_t from_0x80[] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    const char *end = file->data + file->size;
    for (const char *at = file->data; at < end;) {
        uint32_t code;
        size_t length = utf8_decode(at, end, &code);
        utf8_append(text, length == 0 && code < 0xA0 ? from_0x80[code - 0x80] : code);
        at += MAX(length, 1);
    }
}

static bool is_ascii(const Buffer *file) {
    uint8_t bits = 0;
    for (size_t i = 0; i < file->size; i++) {
        bits |= (uint8_t)file->data[i];
    }
    return bits < 0x80;
}

static void tidy(Buffer *text) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    buffer_extend(text, 0); // so that an empty text has its NUL too
    char *data = text->data;
    size_t from = strncmp(data, byte_order_mark, 3) == 0 ? 3 : 0;
    if (from == 0 && !memchr(data, '\r', text->size)) {
        return;
    }
    size_t to = 0;
    for (; from < text->size; from++) {
        if (data[from] != '\r') {
            data[to++] = data[from];
        } else if (data[from + 1] != '\n') {
            data[to++] = '\n';
        }
    }
    buffer_truncate(text, to);
}

bool text_decode(Buffer *file, const char *what, Buffer *why) {
    WideEncoding wide;
    Buffer text = {0};
    if (detect_wide(file, &wide)) {
        if (file->size % wide.unit != 0) {
            return fail(why,
                        "this UTF-%zu text ends in the middle of a character; it is truncated, or "
                        "mixes encodings",
                        8 * wide.unit);
        }
        decode_wide(file, wide, &text);
    } else if (!is_ascii(file)) {
        decode_narrow(file, &text);
    }
    if (text.data) {
        buffer_finish(file);
        *file = text;
    }
    tidy(file);
    return strlen(file->data) == file->size ||
           fail(why, "this is a binary file, not %s: it holds NUL bytes", what);
}
