#include "base/buffer.h"

#include <stdio.h>
#include <string.h>

#include "base/array.h"

void buffer_finish(Buffer *buffer) {
    free(buffer->data);
    *buffer = (Buffer){0};
}

char *buffer_extend(Buffer *buffer, size_t size) {
    buffer->data = array_with_room(buffer->data, &buffer->capacity, buffer->size + size + 1, 1);
    buffer->size += size;
    buffer->data[buffer->size] = '\0';
    return buffer->data + buffer->size - size;
}

void buffer_truncate(Buffer *buffer, size_t size) {
    if (size < buffer->size) {
        buffer->size = size;
        buffer->data[size] = '\0';
    }
}

void buffer_append(Buffer *buffer, const void *data, size_t size) {
    if (size > 0) {
        memcpy(buffer_extend(buffer, size), data, size);
    }
}

void buffer_append_text(Buffer *buffer, const char *text) {
    buffer_append(buffer, text, strlen(text));
}

void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments) {
    char *text = NULL;
    int length = vasprintf(&text, format, arguments);
    if (length < 0) {
        memory_exhausted();
    }
    buffer_append(buffer, text, (size_t)length);
    free(text);
}

void buffer_printf(Buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

const char *buffer_text(const Buffer *buffer) {
    return buffer->data ? buffer->data : "";
}

char *buffer_release(Buffer *buffer) {
    char *text = buffer->data ? buffer->data : string_copy("");
    *buffer = (Buffer){0};
    return text;
}

char *string_printf(const char *format, ...) {
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    return buffer_release(&text);
}

bool fail(Buffer *why, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(why, format, arguments);
    va_end(arguments);
    return false;
}

bool fail_errno(Buffer *why, int error) {
    char text[128];
    return fail(why, "%s", strerror_r(error, text, sizeof text));
}
