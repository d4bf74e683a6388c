// Runs a shader's directives and macros, so that its declarations can be read without a driver and
// none of its macros reaches our own text.
#pragma once

#include "glsl/tokens.h"

// man/blendrender-scene.5 states these.
enum { MAX_GLSL_SIZE = 4 << 20, MAX_GLSL_INCLUDE_DEPTH = 32 };

typedef struct {
    GlslTokens tokens;
    GlslTokens extensions; // a name and a behaviour for each
    int version;           // 0 for none
    bool is_es;
    GlslPlace version_place;
} Preprocessed;

// Adds a file to the sources, as text with LF. False, with the cause, when it is not that.
bool glsl_add_file(GlslSources *sources, const char *path, Buffer *contents, Buffer *why);
// Of the first of the sources, which gain its includes. Finish the result either way.
bool glsl_preprocess(GlslSources *sources, Preprocessed *result, Diagnostics *diagnostics);
void preprocessed_finish(Preprocessed *result);
