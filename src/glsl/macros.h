// The macros of the preprocessor.
#pragma once

#include "base/interner.h"
#include "glsl/tokens.h"

// man/blendrender-scene.5 states it. Every token that is read or made counts.
enum { MAX_GLSL_STEPS = 2000000 };

typedef struct {
    GlslSources *sources;
    Diagnostics *diagnostics;
    Interner names;
    ARRAY(struct Macro) list;        // one for each name
    int64_t line_shift, file_number; // as #line has set them, for __LINE__ and __FILE__
    size_t steps;
    int depth;
    bool failed;
} Macros;

// Only the first error is reported. Returns false.
PRINTF_LIKE(3) bool macros_fail(Macros *macros, GlslPlace place, const char *format, ...);
// False, with an error, past the limit.
bool macros_count_steps(Macros *macros, size_t steps, GlslPlace place);

// `line` is what follows #define, and starts with a word.
void macros_define(Macros *macros, const GlslToken *line, size_t count);
void macros_undefine(Macros *macros, const GlslToken *name);
bool macros_have(const Macros *macros, const GlslToken *name);
// Appends the tokens with every macro expanded.
void macros_expand(Macros *macros, const GlslToken *tokens, size_t count, GlslTokens *out);
void macros_finish(Macros *macros);
