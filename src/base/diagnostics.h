// Errors and warnings as data, so that only `cli` prints. A list belongs to one thread at a time.
#pragma once

#include "base/array.h"
#include "base/buffer.h"

// The process's exit statuses; a higher one outranks a lower.
typedef enum {
    STATUS_OK = 0,
    STATUS_MISMATCH = 1,
    STATUS_BAD_INPUT = 2,
    STATUS_NO_DRIVER = 3,
    STATUS_WRITE_FAILED = 4,
} Status;

// Errors and warnings are each kept up to this many; the rest are only counted.
enum { DIAGNOSTIC_CAP = 20 };

// What a message is about. Everything is borrowed for the call, and anything may be left zero.
typedef struct {
    const char *file;
    uint32_t line;
    const char *line_text;
    size_t line_size, offset, length; // in bytes; `offset` is from the start of the line
    uint32_t rank;                    // of the line among all that were read, from whichever file
    bool repeats;                     // it is in a loop, so one message for it is enough
} Place;

typedef struct {
    Status status; // STATUS_OK for a warning
    char *file, *message, *line_text;
    uint32_t line, rank;
    size_t offset, length;
    StringArray hints;
} Diagnostic;

typedef struct {
    ARRAY(Diagnostic) list;
    Status status; // the highest reported
    size_t errors, warnings;
    bool last_dropped;
} Diagnostics;

void diagnostics_finish(Diagnostics *diagnostics);
__attribute__((format(printf, 4, 0))) void diagnostics_add(Diagnostics *diagnostics, Status status,
                                                           Place place, const char *format,
                                                           va_list arguments);
// An error about a whole file, or about the run when `file` is NULL. Returns false.
PRINTF_LIKE(4)
bool diagnostics_error(Diagnostics *diagnostics, Status status, const char *file,
                       const char *format, ...);
PRINTF_LIKE(3)
void diagnostics_warning(Diagnostics *diagnostics, const char *file, const char *format, ...);
// Adds a line of advice to the latest message.
PRINTF_LIKE(2) void diagnostics_hint(Diagnostics *diagnostics, const char *format, ...);
// For checks that run after parsing but should read in file order.
void diagnostics_sort_by_line(Diagnostics *diagnostics);

typedef struct {
    bool color;
    bool errors_only;
} DiagnosticStyle;

// Appends `file:line:column: error: message`, the line, a caret and the hints, safe for a terminal.
void diagnostics_format(Buffer *out, const Diagnostics *diagnostics, DiagnosticStyle style);
