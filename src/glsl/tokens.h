// GLSL as tokens, each of which remembers where it was written.
#pragma once

#include <string.h>

#include "base/diagnostics.h"

typedef enum { GLSL_END, GLSL_WORD, GLSL_NUMBER, GLSL_MARK, GLSL_STRING } GlslKind;

// In bytes of a file. What a macro gave has the place of the macro's use.
typedef struct {
    uint32_t file, offset, length;
} GlslPlace;

typedef struct {
    const char *text; // not NUL-terminated
    uint32_t size;
    GlslPlace place;
    uint8_t kind;
    bool starts_line, after_space;
    bool is_final;    // a macro's name that is not expanded again
    bool renamed;     // since it means something else in the GLSL that the driver gets
    bool is_built_in; // so it keeps its name where others of that name do not
} GlslToken;

typedef ARRAY(GlslToken) GlslTokens;

typedef struct {
    char *path; // NULL for text of our own
    Buffer text;
    GlslPlace included_at; // for any but the first
    bool is_prelude;       // it is read before the first, which does not include it
} GlslFile;

// The files of one shader, and the text that tokens point into. Zeroed is empty.
typedef struct {
    ARRAY(GlslFile) files;
    StringArray made; // by ##, and the like
} GlslSources;

// For printf's "%.*s".
#define GLSL_TEXT(token) (int)MIN((token).size, 80), (token).text

static inline bool glsl_is(const GlslToken *token, const char *text) {
    return token->size == strlen(text) && memcmp(token->text, text, token->size) == 0;
}

// `words` has a space on both sides of each.
bool glsl_is_one_of(const GlslToken *token, const char *words);

// Appends the tokens of `text`, which must outlive them. Any bytes are accepted.
void glsl_split(const char *text, uint32_t file, GlslTokens *tokens);
// The same, for text of our own that stands at `place`.
void glsl_split_at(const char *text, GlslPlace place, GlslTokens *tokens);

// The same, for a text from malloc(), which the sources take over.
void glsl_split_made(GlslSources *sources, char *text, GlslPlace place, GlslTokens *tokens);
// The tokens of a file, after joining the lines that a backslash continues.
void glsl_split_file(GlslSources *sources, uint32_t file, GlslTokens *tokens);

PRINTF_LIKE(4)
void glsl_warning(const GlslSources *sources, Diagnostics *diagnostics, GlslPlace place,
                  const char *format, ...);
// An error with the user's line, a caret and the chain of includes. Returns false.
PRINTF_LIKE(4)
bool glsl_error(const GlslSources *sources, Diagnostics *diagnostics, GlslPlace place,
                const char *format, ...);
uint32_t glsl_line_of(const GlslSources *sources, GlslPlace place);
void glsl_sources_finish(GlslSources *sources);
