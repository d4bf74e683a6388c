// A growable run of bytes, used for text and file contents alike. A zeroed buffer is empty.
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

typedef struct {
    char *data; // NULL, or followed by a NUL that `size` does not count
    size_t size, capacity;
} Buffer;

void buffer_finish(Buffer *buffer);
// Adds `size` uninitialised bytes and returns the first.
char *buffer_extend(Buffer *buffer, size_t size);
void buffer_truncate(Buffer *buffer, size_t size);
void buffer_append(Buffer *buffer, const void *data, size_t size);
void buffer_append_text(Buffer *buffer, const char *text);
PRINTF_LIKE(2) void buffer_printf(Buffer *buffer, const char *format, ...);
__attribute__((format(printf, 2, 0))) void buffer_vprintf(Buffer *buffer, const char *format,
                                                          va_list arguments);
// Never NULL.
const char *buffer_text(const Buffer *buffer);
// Hands the text to the caller, who frees it, and leaves the buffer empty.
char *buffer_release(Buffer *buffer);

// The caller frees the result.
PRINTF_LIKE(1) char *string_printf(const char *format, ...);

// Appends the cause of a failure to `why`. Returns false, for `return fail(why, ...)`.
PRINTF_LIKE(2) bool fail(Buffer *why, const char *format, ...);
// The same, with the text of an errno value.
bool fail_errno(Buffer *why, int error);

static inline const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}
