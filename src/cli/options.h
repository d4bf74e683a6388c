// The command line, parsed and checked.
#pragma once

#include "batch/depfile.h"
#include "batch/scene_list.h"
#include "cli/model_options.h"
#include "gl/context.h"
#include "image/animation.h"
#include "image/compare.h"
#include "scene/scene.h"

typedef enum {
    COMMAND_RENDER,
    COMMAND_TEST,
    COMMAND_DIFF,
    COMMAND_EXPLAIN,
    COMMAND_CHECK,
    COMMAND_INFO,
    COMMAND_COMPARE,
    COMMAND_MERGE,
    COMMAND_PREVIEW,
    COMMAND_HELP,
    COMMAND_COUNT
} Command;

// Paths are borrowed from argv, and NULL when not given.
typedef struct {
    Command command;
    StringArray inputs, roots;
    const char *output, *output_folder, *sort_error, *depfile;
    const char *golden, *report, *junit, *json;
    const char *format_name; // a file name with the extension that --as gives
    DepfileReader depfile_reader;
    Overrides overrides;
    ViewOptions view;
    ContextRequest context;
    CompareRules rules;
    FileFilter filter;
    Shard shard;
    int frame_rate;
    uint64_t given;     // a bit for each entry of OPTION_SPECS
    bool names_command; // so --help is that command's
    int threads;        // 0 picks a number
    double timeout;     // in seconds; 0 is none
    bool prints_scene, watch, update, prune, stats, quiet, verbose, help, version;
} Options;

// An initialiser: the files that the options name for writing.
#define OUTPUT_FILES(options)                                                                      \
    {                                                                                              \
        (options)->output, (options)->sort_error, (options)->depfile, (options)->junit,            \
            (options)->json                                                                        \
    }

// Finish the options either way.
bool options_parse(Options *options, int argc, char **argv, Diagnostics *diagnostics);
void options_finish(Options *options);

// Whether the option of that long name was given.
bool options_have(const Options *options, const char *name);
// A name whose extension tells the format of a render's images.
const char *options_format_name(const Options *options);
// NULL unless -o names a file that can hold several frames.
const AnimationFormat *options_animation(const Options *options);

// Reads digits only, and fails above INT_MAX. `*text` moves past them.
bool scan_count(const char **text, int *value);
