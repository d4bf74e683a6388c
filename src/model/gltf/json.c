// The JSON, as strictly written and as exporters write it.
#include <string.h>

#include "model/gltf/gltf.h"

// The code unit of a \uXXXX, or -1.
static long escaped_unit(const char *at) {
    char digits[5] = "";
    if (at[0] != '\\' || at[1] != 'u' || strspn(at + 2, "0123456789abcdefABCDEF") < 4) {
        return -1;
    }
    memcpy(digits, at + 2, 4);
    return strtol(digits, NULL, 16);
}

// Returns how much it took.
static size_t mend_escape(const char *at, Buffer *out) {
    enum { SIZE = 6, HIGH = 0xD800 >> 10, LOW = 0xDC00 >> 10 };
    long unit = escaped_unit(at);
    if (unit < 0) {
        buffer_append(out, at, at[1] ? 2 : 1);
        return at[1] ? 2 : 1;
    }
    long next = escaped_unit(at + SIZE);
    size_t size = unit >> 10 == HIGH && next > 0 && next >> 10 == LOW ? 2 * SIZE : SIZE;
    bool stray = size == SIZE && (unit == 0 || unit >> 10 == HIGH || unit >> 10 == LOW);
    buffer_append(out, stray ? "\\ufffd" : at, size);
    return size;
}

// Jansson refuses a NUL or half a surrogate pair in a string, and the NaN that Python writes for a
// bound. Such a null fails later only where the number is needed.
static void mend(const char *at, Buffer *out) {
    static const char *const non_numbers[] = {"NaN", "Infinity", "-Infinity"};
    for (bool quoted = false; *at;) {
        size_t taken = quoted && *at == '\\' ? mend_escape(at, out) : 0;
        for (size_t i = 0; !quoted && i < COUNT_OF(non_numbers); i++) {
            if (strncmp(at, non_numbers[i], strlen(non_numbers[i])) == 0) {
                taken = strlen(non_numbers[i]);
                buffer_append_text(out, "null");
            }
        }
        if (taken == 0) {
            quoted ^= *at == '"';
            buffer_append(out, at, taken = 1);
        }
        at += taken;
    }
}

void gltf_parse_json(Gltf *gltf, Buffer *text) {
    if (gltf->reader->failed || !reader_decode_text(gltf->reader, text, "glTF")) {
        return;
    }
    json_error_t error;
    gltf->root = json_loadb(text->data, text->size, JSON_DECODE_INT_AS_REAL, &error);
    if (!gltf->root) {
        Buffer mended = {0};
        mend(text->data, &mended);
        gltf->root = json_loadb(buffer_text(&mended), mended.size, JSON_DECODE_INT_AS_REAL, &error);
        buffer_finish(&mended);
    }
    if (!gltf->root) {
        bool cut =
            json_error_code(&error) == json_error_premature_end_of_input ||
            ((size_t)error.position >= text->size && !strchr("}\n", text->data[text->size - 1]));
        reader_fail(gltf->reader, "its JSON is %s at line %d, column %d: %s",
                    cut ? "truncated" : "not valid", error.line, error.column, error.text);
    }
    buffer_finish(text);
}
