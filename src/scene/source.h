// A scene's text, and messages that point into it.
#pragma once

#include "base/diagnostics.h"

// Offsets and lengths are in bytes of Source.text. Line 0 means "nowhere in the file".
typedef struct {
    uint32_t line, offset, length;
} Span;

typedef struct {
    char *name, *folder;
    Buffer text;
    bool is_option; // from --with
    bool is_included;
} WrittenFile;

// Where a line of the expanded text was written.
typedef struct {
    uint32_t file, line, offset;
    uint32_t scope;      // plus 1, or 0
    uint32_t first_edit; // its edits run up to the next line's
} LineOrigin;

// A variable or an expression that was replaced, or an expression that could not be.
typedef struct {
    uint32_t offset, size;                 // in the expanded text
    uint32_t written_offset, written_size; // in its file
    uint32_t problem;                      // a note plus 1, or 0
} Edit;

// One turn of a loop, a member of a family, or an included file.
typedef struct {
    uint32_t parent; // plus 1, or 0
    uint32_t note;   // "i = 3", or the place of the `include`
    bool is_include;
} Scope;

// The way back from the expanded text to what was written. The scene's own file is the first.
typedef struct {
    ARRAY(WrittenFile) files;
    ARRAY(LineOrigin) origins;
    ARRAY(Edit) edits;
    ARRAY(Scope) scopes;
    bool is_family;
    Buffer notes; // NUL-terminated, and numbered by their offsets
} Expansion;

typedef struct {
    char *name;           // as messages show it
    Buffer text;          // UTF-8 with LF line ends, after variables, loops and includes
    Expansion *expansion; // NULL when it has none of those
    bool is_generated;    // for a model or a shader, so that messages point at no line of it
} Source;

// Takes over `file`, which may be UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends.
// False, with an error, when it is not text. Finish the source either way.
bool source_init(Source *source, const char *name, Buffer *file, Diagnostics *diagnostics);
void source_finish(Source *source);

// The scene's own file.
const Buffer *source_as_written(const Source *source);
// NULL when the source has no expansion.
const WrittenFile *source_file_of(const Source *source, uint32_t line);
uint32_t source_written_line(const Source *source, uint32_t line);
// "line 3", then its file if that is not the scene's, and with `values` those of its loops. The
// caller frees it.
char *source_describe_line(const Source *source, uint32_t line, bool values);
bool source_line_is_generated(const Source *source, uint32_t line);
// Whether the user wrote it for this scene alone: not generated, and not in an included file.
bool source_line_is_own(const Source *source, uint32_t line);
// Whether --with, or an option that stands for a line, gave it.
bool source_line_is_option(const Source *source, uint32_t line);
// Whether it may differ between the images of a family.
bool source_varies_at(const Source *source, Span span);
// Why the expression that starts here was not worked out, or NULL.
const char *source_problem_at(const Source *source, Span span);

// STATUS_OK makes it a warning. Returns false.
PRINTF_LIKE(5)
bool source_report(const Source *source, Diagnostics *diagnostics, Status status, Span span,
                   const char *format, ...);
__attribute__((format(printf, 5, 0))) void source_vreport(const Source *source,
                                                          Diagnostics *diagnostics, Status status,
                                                          Span span, const char *format,
                                                          va_list arguments);
