#include "base/escape.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"

// Returns false to have the character copied. A malformed byte arrives as `code`, not `valid`.
typedef bool Replacer(Buffer *out, uint32_t code, bool valid);

static void escape_characters(Buffer *out, const char *text, size_t size, Replacer *replace) {
    for (const char *end = text + size; text < end;) {
        uint32_t code;
        size_t length = utf8_decode(text, end, &code);
        if (!replace(out, code, length > 0)) {
            buffer_append(out, text, length);
        }
        text += MAX(length, 1);
    }
}

static bool is_control(uint32_t code) {
    return code < 0x20 || (code >= 0x7F && code < 0xA0);
}

static bool replace_for_terminal(Buffer *out, uint32_t code, bool valid) {
    if (!valid || is_control(code)) {
        buffer_printf(out, "\\x%02x", code);
    } else if ((code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069)) {
        buffer_printf(out, "\\u%04x", code);
    } else {
        return false;
    }
    return true;
}

static bool replace_for_markup(Buffer *out, uint32_t code, bool valid) {
    static const char special[] = "<>&\"'\n\t";
    static const char *const entities[] = {"&lt;",  "&gt;",  "&amp;", "&quot;",
                                           "&#39;", "&#10;", "&#9;"};
    const char *found = code > 0 && code < 0x80 ? strchr(special, (int)code) : NULL;
    if (found) {
        buffer_append_text(out, entities[found - special]);
    } else if (!valid || is_control(code) || code == 0xFFFE || code == 0xFFFF) {
        utf8_append(out, 0xFFFD);
    } else {
        return false;
    }
    return true;
}

static bool replace_for_json(Buffer *out, uint32_t code, bool valid) {
    if (!valid) {
        buffer_append_text(out, "\\ufffd");
    } else if (code == '"' || code == '\\') {
        buffer_printf(out, "\\%c", (char)code);
    } else if (is_control(code)) {
        buffer_printf(out, "\\u%04x", code);
    } else {
        return false;
    }
    return true;
}

void escape_terminal(Buffer *out, const char *text, size_t size) {
    escape_characters(out, text, size, replace_for_terminal);
}

void escape_markup(Buffer *out, const char *text) {
    escape_characters(out, text, strlen(text), replace_for_markup);
}

void escape_json(Buffer *out, const char *text) {
    escape_characters(out, text, strlen(text), replace_for_json);
}

void escape_url(Buffer *out, const char *path) {
    for (; *path; path++) {
        if (isalnum((uint8_t)*path) || strchr("/-._~", *path)) {
            buffer_append(out, path, 1);
        } else {
            buffer_printf(out, "%%%02X", (uint8_t)*path);
        }
    }
}

static int hex_digit(char digit) {
    return isdigit((uint8_t)digit) ? digit - '0' : tolower((uint8_t)digit) - 'a' + 10;
}

static void unescape(Buffer *out, const char *url, size_t size, bool allows_nul) {
    buffer_extend(out, 0);
    for (size_t i = 0; i < size; i++) {
        char byte = url[i];
        if (byte == '%' && i + 2 < size && isxdigit((uint8_t)url[i + 1]) &&
            isxdigit((uint8_t)url[i + 2]) &&
            (allows_nul || url[i + 1] != '0' || url[i + 2] != '0')) {
            byte = (char)(hex_digit(url[i + 1]) << 4 | hex_digit(url[i + 2]));
            i += 2;
        }
        buffer_append(out, &byte, 1);
    }
}

void unescape_url(Buffer *out, const char *url, size_t size) {
    unescape(out, url, size, false);
}

void unescape_data(Buffer *out, const char *url) {
    unescape(out, url, strlen(url), true);
}

static const char BASE64[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

void escape_base64(Buffer *out, const void *data, size_t size) {
    const uint8_t *bytes = data;
    char *text = buffer_extend(out, (size + 2) / 3 * 4);
    for (size_t start = 0; start < size; start += 3) {
        size_t count = MIN(size - start, 3);
        uint32_t group = 0;
        for (size_t i = 0; i < count; i++) {
            group |= (uint32_t)bytes[start + i] << (16 - 8 * i);
        }
        for (size_t i = 0; i < 4; i++) {
            *text++ = (char)(i <= count ? BASE64[group >> (18 - 6 * i) & 63] : '=');
        }
    }
}

bool unescape_base64(Buffer *out, const char *text) {
    uint8_t values[256] = {0}; // plus 1
    for (uint8_t i = 0; BASE64[i]; i++) {
        values[(uint8_t)BASE64[i]] = (uint8_t)(i + 1);
    }
    char *bytes = buffer_extend(out, strlen(text) / 4 * 3 + 3);
    uint32_t group = 0;
    int bits = 0;
    for (; *text && (values[(uint8_t)*text] || *text == '=' || isspace((uint8_t)*text)); text++) {
        if (values[(uint8_t)*text]) {
            group = group << 6 | (values[(uint8_t)*text] - 1U);
            bits += 6;
        }
        if (bits >= 8) {
            bits -= 8;
            *bytes++ = (char)(group >> bits);
        }
    }
    buffer_truncate(out, (size_t)(bytes - out->data));
    return *text == '\0';
}
