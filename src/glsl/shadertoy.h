// A Shadertoy JSON, as the site's API or its export gives it.
#pragma once

#include "base/array.h"
#include "base/buffer.h"

enum {
    SHADERTOY_CHANNELS = 4,
    SHADERTOY_BUFFERS = 4,
    SHADERTOY_IMAGE = SHADERTOY_BUFFERS,
    SHADERTOY_PASSES
};

typedef enum {
    CHANNEL_NONE,
    CHANNEL_BUFFER,
    CHANNEL_PICTURE,
    CHANNEL_CUBE,
    CHANNEL_VOLUME,
    CHANNEL_KEYBOARD,
    CHANNEL_SOUND,
    CHANNEL_VIDEO
} ChannelKind;

// Texts point into the JSON, and are never NULL.
typedef struct {
    ChannelKind kind;
    const char *kind_name, *file; // the latter is a base name
    int buffer;                   // from 0 for A; SHADERTOY_BUFFERS if the file lacks it
    const char *filter;           // "nearest", "linear" or "mipmap"
    bool repeats, is_upright, is_srgb;
} ShadertoyChannel;

typedef struct {
    const char *code; // NULL if the file lacks the pass
    ShadertoyChannel channels[SHADERTOY_CHANNELS];
} ShadertoyPass;

typedef struct {
    struct json_t *root;
    ShadertoyPass passes[SHADERTOY_PASSES]; // in the order that they are drawn
    const char *common;                     // may be NULL
    StringArray warnings;
} Shadertoy;

// "Buffer A" to "Buffer D", and "Image".
const char *shadertoy_pass_name(int pass);
// From the start of a file.
bool text_is_shadertoy(const Buffer *text);
// Finish it either way.
bool shadertoy_read(Shadertoy *toy, const Buffer *file, Buffer *why);
void shadertoy_finish(Shadertoy *toy);
