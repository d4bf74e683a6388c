// A scene's text, and messages that point into it.
#pragma once

#include "base/diagnostics.h"

// Offsets and lengths are in bytes of Source.text. Line 0 means "nowhere in the file".
typedef struct {
    uint32_t line, offset, length;
} Span;

typedef struct {
    char *name;  // as messages show it
    Buffer text; // UTF-8 with LF line ends
} Source;

// Takes over `file`, which may be UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends.
// False, with an error, when it is not text. Finish the source either way.
bool source_init(Source *source, const char *name, Buffer *file, Diagnostics *diagnostics);
void source_finish(Source *source);

Place source_place(const Source *source, Span span);
// STATUS_OK makes it a warning. Returns false.
PRINTF_LIKE(5)
bool source_report(const Source *source, Diagnostics *diagnostics, Status status, Span span,
                   const char *format, ...);
