// A user's fragment shader, read and checked as far as that can be done without a driver. It is
// read-only once read.
#pragma once

#include "glsl/preprocess.h"
#include "glsl/types.h"

// man/blendrender-scene.5 states these. Of OpenGL 3.3's 16 samplers, we may need four.
enum { MAX_SHADER_SAMPLERS = 12, MAX_SHADER_INPUTS = 32, MAX_SHADER_UNIFORMS = 4096 };

// What an input is fed.
typedef enum {
    FEED_NOTHING,
    FEED_UV,
    FEED_COLOR,
    FEED_NORMAL,
    FEED_POSITION,
    FEED_FRAG_COORD,
    FEED_FRONT_FACING,
    FEED_CONSTANT,
} Feed;

// What fills a uniform that is not set.
typedef enum {
    FILL_NOTHING,
    FILL_SIZE,
    FILL_TIME,
    FILL_FRAME,
    FILL_FRAME_TIME,
    FILL_FRAME_RATE,
    FILL_CHANNEL_SIZE,
    FILL_DATE,
    FILL_SAMPLE_RATE,
    FILL_ZERO,
    FILL_SAMPLER_SIZE, // NAMEResolution, for the sampler NAME
} Filling;

// A uniform, input or output. One that is a struct gives one of these for each field.
typedef struct {
    char *name; // such as "lights[1].color"
    GlslToken type_name;
    GlslType type;
    GlslPlace place;
    uint32_t length; // of an array, else 0; NO_INDEX when only the driver can work it out
    bool is_used;    // its name stands somewhere else too
    uint32_t slot;   // of a sampler that is used: its first of MAX_SHADER_SAMPLERS; else NO_INDEX
    bool has_initialiser;
    Filling filling;     // of a uniform, by its name
    uint32_t measured;   // for FILL_SAMPLER_SIZE, the sampler's number among the uniforms
    Feed feed;           // of an input, by its name
    int location, index; // of an output
} ShaderVariable;

typedef ARRAY(ShaderVariable) ShaderVariables;

typedef struct {
    GlslSources sources;
    Preprocessed text;       // its inputs and outputs are plain variables here
    GlslTokens initialisers; // of its variables, as statements
    ShaderVariables uniforms, inputs, outputs;
    const ShaderVariable *result, *second_result; // among the outputs; the second may be NULL
    GlslPlace entry;
    uint32_t sampler_count;
    bool is_shadertoy;
    bool discards, writes_depth, reads_depth, takes_derivatives;
    uint64_t hash; // of what the driver gets
} UserShader;

// By its extension.
bool path_is_shader(const char *path);
// Takes over `contents`. False with `why` when that is no text, and else with errors. Finish the
// shader either way; its sources then still have every file that was named.
bool user_shader_read(UserShader *shader, const char *path, Buffer *contents,
                      const ShaderOptions *options, Buffer *why, Diagnostics *diagnostics);
void user_shader_finish(UserShader *shader);
bool user_shader_reads_time(const UserShader *shader);
// The number of the uniform, or NO_INDEX.
uint32_t user_shader_find_uniform(const UserShader *shader, const char *name);
// Adds the files that it includes, under any condition.
void user_shader_list_files(const char *path, StringArray *files);
