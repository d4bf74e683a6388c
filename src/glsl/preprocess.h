// Runs a shader's directives and macros, so that its declarations can be read without a driver and
// none of its macros reaches our own text.
#pragma once

#include "glsl/tokens.h"

// man/blendrender-scene.5 states these.
enum { MAX_GLSL_SIZE = 4 << 20, MAX_GLSL_INCLUDE_DEPTH = 32 };

// Says whether the driver defines a macro, such as an extension's, under a desktop GLSL version.
// Zeroed defines none.
typedef struct {
    bool (*defines)(void *context, const char *macro, int version);
    void *context;
} GlslDriver;

// What a scene adds to a shader's text. Zeroed is nothing.
typedef struct {
    StringArray defines;                    // each a name and its words
    const char *prelude, *prelude_name;     // Shadertoy's Common
    uint8_t cube_channels, volume_channels; // a bit for each iChannel that is no sampler2D
    GlslDriver driver;
} ShaderOptions;

typedef struct {
    GlslTokens tokens;
    GlslTokens extensions; // a name and a behaviour for each
    int version;           // 0 for none
    bool is_es;
    GlslPlace version_place;
} Preprocessed;

// The GLSL that the driver gets.
static inline int glsl_driver_version(const Preprocessed *text) {
    return text->is_es && text->version > 300 ? 450 : MAX(text->version, 330);
}

// Adds a file to the sources, as text with LF. False, with the cause, when it is not that.
bool glsl_add_file(GlslSources *sources, const char *path, Buffer *contents, Buffer *why);
// Of the first of the sources, which gain its includes. Finish the result either way.
bool glsl_preprocess(GlslSources *sources, const ShaderOptions *options, Preprocessed *result,
                     Diagnostics *diagnostics);
// Adds every file that an #include names, whatever the conditions around it.
void glsl_find_includes(GlslSources *sources);
void preprocessed_finish(Preprocessed *result);
