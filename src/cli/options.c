#include "cli/options.h"

#include <string.h>
#include <strings.h>

#include "base/input.h"
#include "base/output.h"
#include "base/path.h"
#include "base/roots.h"
#include "base/suggest.h"
#include "cli/guesses.h"
#include "cli/option_table.h"
#include "image/encode.h"
#include "model/read.h"

enum { DEFAULT_FRAME_RATE = 10 };

typedef struct {
    Options *options;
    Diagnostics *diagnostics;
    char **next;      // NULL-terminated
    bool has_command; // or no place for one any more
    const char *command_word;
} Scan;

PRINTF_LIKE(2) static bool reject(const Scan *scan, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diagnostics_add(scan->diagnostics, STATUS_BAD_INPUT, (Place){0}, format, arguments);
    va_end(arguments);
    return false;
}

static bool reject_unknown(const Scan *scan, const char *argument) {
    const char *bare = argument + strspn(argument, "-");
    char *name = string_copy_prefix(bare, strcspn(bare, "="));
    Suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < OPTION_SPEC_COUNT; i++) {
        suggestion_offer(&suggestion, OPTION_SPECS[i].name);
    }
    reject(scan, "unknown option '%s'", argument);
    if (!hint_at_guessed_option(name, scan->diagnostics) && suggestion.best) {
        diagnostics_hint(scan->diagnostics, "did you mean '--%s'?", suggestion.best);
    }
    free(name);
    return false;
}

// `attached` is a value that was in the same argument, or NULL.
static bool apply(Scan *scan, const OptionSpec *spec, const char *attached) {
    const char *value = attached;
    if (spec->value && !value && *scan->next && strncmp(*scan->next, "--", 2) != 0) {
        value = *scan->next++;
    }
    if (!value && strcmp(spec->name, "json") == 0) {
        value = "-";
    }
    if (!spec->value && value) {
        return reject(scan, "--%s takes no value", spec->name);
    }
    if (spec->value && !value) {
        return reject(scan, "--%s needs a value: %s", spec->name, spec->value);
    }
    scan->options->given |= (uint64_t)1 << (spec - OPTION_SPECS);
    if (spec->handle(scan->options, spec, value, scan->diagnostics)) {
        return true;
    }
    return scan->diagnostics->errors == 0 &&
           reject(scan, "--%s takes %s, not '%s'", spec->name, spec->value, value);
}

static bool take_long(Scan *scan, const char *argument) {
    const char *name = argument + 2;
    size_t length = strcspn(name, "=");
    for (const OptionSpec *spec = OPTION_SPECS; spec < OPTION_SPECS + OPTION_SPEC_COUNT; spec++) {
        if (strlen(spec->name) == length && strncmp(spec->name, name, length) == 0) {
            return apply(scan, spec, name[length] ? name + length + 1 : NULL);
        }
    }
    return reject_unknown(scan, argument);
}

static bool take_letters(Scan *scan, const char *argument) {
    for (const char *letter = argument + 1; *letter; letter++) {
        const OptionSpec *spec = OPTION_SPECS;
        while (spec < OPTION_SPECS + OPTION_SPEC_COUNT && spec->letter != *letter) {
            spec++;
        }
        if (spec == OPTION_SPECS + OPTION_SPEC_COUNT) {
            return reject_unknown(scan, argument);
        }
        if (spec->value) {
            return apply(scan, spec, letter[1] ? letter + 1 : NULL);
        }
        apply(scan, spec, NULL);
    }
    return true;
}

static void take_operand(Scan *scan, const char *argument) {
    Options *options = scan->options;
    bool may_be_command = !scan->has_command;
    scan->has_command = true;
    if (may_be_command && command_named(argument) != COMMAND_COUNT) {
        options->command = command_named(argument);
        options->names_command = true;
        scan->command_word = argument;
        return;
    }
    array_push(&options->inputs, string_copy(argument));
}

static bool take_arguments(Scan *scan) {
    bool options_ended = false;
    bool ok = true;
    while (ok && *scan->next) {
        const char *argument = *scan->next++;
        if (options_ended || argument[0] != '-' || argument[1] == '\0' ||
            (argument[1] >= '0' && argument[1] <= '9')) {
            take_operand(scan, argument);
        } else if (strcmp(argument, "--") == 0) {
            options_ended = scan->has_command = true;
        } else {
            ok = argument[1] == '-' ? take_long(scan, argument) : take_letters(scan, argument);
        }
    }
    return ok;
}

static bool holds_scenes(const char *folder) {
    StringArray found = {0};
    Buffer why = {0};
    bool any = folder_list(folder, NULL, USUAL_SCENES, &found, &why) && found.count > 0;
    buffer_finish(&why);
    string_array_finish(&found);
    return any;
}

// Commands that came after release 1.0.0 give way to a scene or folder of that name, wherever the
// rest of the line is a render.
static void yield_to_file(const Scan *scan) {
    Options *options = scan->options;
    const char *word = scan->command_word;
    if (!word || (options->command > COMMAND_RENDER && options->command <= COMMAND_INFO) ||
        !file_exists(word)) {
        return;
    }
    bool is_render = file_is_folder(word) ? options->output_folder && holds_scenes(word)
                                          : options->output_folder || options->inputs.count == 0;
    for (size_t i = 0; i < OPTION_SPEC_COUNT; i++) {
        is_render &= !(scan->options->given >> i & 1) ||
                     OPTION_SPECS[i].commands & FOR_COMMAND(COMMAND_RENDER);
    }
    if (is_render && options->inputs.count > 0) {
        diagnostics_warning(scan->diagnostics, NULL,
                            "'%s' is taken for the %s of that name, and not for the command", word,
                            file_is_folder(word) ? "folder" : "file");
        diagnostics_hint(scan->diagnostics, "write ./%s if that is meant; %s", word,
                         options->command == COMMAND_PREVIEW
                             ? "for previews, write --preview in its place"
                             : "else leave the word out, or rename that");
    }
    if (is_render) {
        options->command = COMMAND_RENDER;
        array_push(&options->inputs, NULL);
        memmove(options->inputs.items + 1, options->inputs.items,
                (options->inputs.count - 1) * sizeof(char *));
        options->inputs.items[0] = string_copy(word);
    }
}

static bool check_misspelt_command(const Scan *scan) {
    const Options *options = scan->options;
    if (options->command != COMMAND_RENDER || options->inputs.count == 0) {
        return true;
    }
    Suggestion suggestion = {.typed = options->inputs.items[0]};
    for (Command command = 0; command < COMMAND_COUNT; command++) {
        suggestion_offer(&suggestion, COMMAND_SPECS[command].name);
    }
    bool leads_others = options->inputs.count > 1 && !options->output_folder &&
                        !path_is_standard_stream(suggestion.typed);
    if (!(suggestion.best || leads_others) || strpbrk(suggestion.typed, "./") ||
        file_exists(suggestion.typed)) {
        return true;
    }
    reject(scan, "'%s' is neither a command nor a file", suggestion.typed);
    if (suggestion.best) {
        diagnostics_hint(scan->diagnostics, "did you mean '%s'?", suggestion.best);
    } else {
        diagnostics_hint(scan->diagnostics, "a picture needs no command: blendrender %s",
                         options->inputs.items[1]);
    }
    return false;
}

static bool check_options_fit_command(const Scan *scan) {
    Command command = scan->options->command;
    for (size_t i = 0; i < OPTION_SPEC_COUNT; i++) {
        if (scan->options->given >> i & 1 && !(OPTION_SPECS[i].commands & FOR_COMMAND(command))) {
            return reject(scan, "--%s does not apply to %s", OPTION_SPECS[i].name,
                          command == COMMAND_RENDER ? "a plain render"
                                                    : COMMAND_SPECS[command].name);
        }
    }
    return true;
}

static bool check_operand_count(const Scan *scan) {
    const CommandSpec *spec = &COMMAND_SPECS[scan->options->command];
    size_t count = scan->options->inputs.count;
    if (count >= spec->fewest && count <= spec->most) {
        return true;
    }
    reject(scan, "%s", spec->wrong_count);
    if (scan->options->command == COMMAND_COMPARE && count == 2) {
        diagnostics_hint(scan->diagnostics, "it ranks sort modes; for two versions, draw each with "
                                            "-o, and run: blendrender diff A.png B.png");
    }
    return false;
}

// `help test` is `test --help`.
static bool settle_help(const Scan *scan) {
    Options *options = scan->options;
    if (options->command != COMMAND_HELP) {
        return true;
    }
    const char *word = options->inputs.count > 0 ? options->inputs.items[0] : "help";
    options->help = true;
    options->command = command_named(word);
    return options->command != COMMAND_COUNT || reject(scan, "there is no command '%s'", word);
}

bool options_have(const Options *options, const char *name) {
    size_t place = 0;
    while (place < OPTION_SPEC_COUNT && strcmp(OPTION_SPECS[place].name, name) != 0) {
        place++;
    }
    return place < OPTION_SPEC_COUNT && options->given >> place & 1;
}

const char *options_format_name(const Options *options) {
    return options->format_name ? options->format_name
           : options->output    ? options->output
                                : "x.png";
}

const AnimationFormat *options_animation(const Options *options) {
    return options->output ? animation_format_for(options_format_name(options)) : NULL;
}

static bool settle_models(const Scan *scan) {
    Options *options = scan->options;
    SoleModel *sole = &options->overrides.sole;
    const AnimationFormat *format = options_animation(options);
    if (options->command == COMMAND_PREVIEW) {
        options->command = COMMAND_RENDER;
        options->filter.usual = MODEL_FILES;
        sole->previews = true;
    }
    if (options->frame_rate > 0 && !format && !sole->plays) {
        return reject(scan, "--fps needs --play, or -o FILE.apng, .gif or .webp");
    }
    if (format && options->frame_rate > format->most_per_second) {
        return reject(scan, "viewers slow down a %s of more than %d frames a second",
                      format->extension, format->most_per_second);
    }
    options->frame_rate = sole->frame_rate =
        options->frame_rate > 0 ? options->frame_rate : DEFAULT_FRAME_RATE;
    return view_options_settle(&options->view, &options->overrides, scan->diagnostics);
}

static bool settle_format(const Scan *scan) {
    Options *options = scan->options;
    const char *name = options_format_name(options);
    Encoding encoding = ENCODING_PNG;
    encoding_for_path(name, &encoding);
    const char *own = options->output ? path_extension(options->output) : "";
    if (*own && strcasecmp(own, path_extension(name)) != 0) {
        return reject(scan, "-o names a %s file, and --as asks for %s; give one", own,
                      path_extension(name));
    }
    if (encoding == ENCODING_EXR && options->report) {
        return reject(scan, "a gallery cannot show EXR; leave out --report or --as");
    }
    if (options->overrides.depth == DEPTH_16 &&
        (encoding != ENCODING_PNG || animation_format_for(name))) {
        return reject(scan, "--bits 16 is for a still PNG");
    }
    options->overrides.sole.lacks_alpha = encoding == ENCODING_JPEG;
    options->overrides.depth = encoding == ENCODING_EXR ? DEPTH_FLOAT : options->overrides.depth;
    return true;
}

static bool check_render(const Scan *scan) {
    const Options *options = scan->options;
    Encoding unused;
    if (options->inputs.count == 2 && !options->output && !options->output_folder &&
        encoding_for_path(options->inputs.items[1], &unused)) {
        reject(scan, "'%s' is an image's name, and stands where a scene is due",
               options->inputs.items[1]);
        hint_at_second_input(options->inputs.items[0], options->inputs.items[1], scan->diagnostics);
        diagnostics_hint(scan->diagnostics, "to write it, add -o: blendrender %s -o %s",
                         options->inputs.items[0], options->inputs.items[1]);
        return false;
    }
    if (options->prints_scene) {
        return (options->inputs.count == 1 && !options->output && !options->output_folder &&
                !options->watch) ||
               reject(scan, "--print-scene prints the scene of one model, and draws nothing");
    }
    if (options_animation(options) && options->sort_error) {
        return reject(scan, "--sort-error is for one image, not an animation");
    }
    if (options->report && !options->output_folder) {
        return reject(scan, "--report makes a page of the images of -d DIR");
    }
    if (options->output_folder) {
        return (!options->output && !options->sort_error) ||
               reject(scan, "%s is for one scene, and cannot go with -d",
                      options->output ? "-o" : "--sort-error");
    }
    if (options->inputs.count > 1 || file_is_folder(options->inputs.items[0]) ||
        options->shard.count > 0) {
        reject(scan, "a folder, several scenes or --shard need -d OUTDIR");
        if (options->inputs.count > 1) {
            hint_at_second_input(options->inputs.items[0], options->inputs.items[1],
                                 scan->diagnostics);
        }
        return false;
    }
    if (path_is_standard_stream(options->inputs.items[0]) && !options->output) {
        return reject(scan, "a scene from standard input needs -o OUT.png, or -o -");
    }
    return !options->depfile || !options->output || !path_is_standard_stream(options->output) ||
           reject(scan, "--depfile needs an output file to name, not standard output");
}

static bool check_outputs_differ(const Scan *scan) {
    const Options *options = scan->options;
    const char *outputs[] = OUTPUT_FILES(options);
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        for (size_t j = 0; outputs[i] && j < i; j++) {
            if (outputs[j] && outputs_collide(outputs[i], outputs[j])) {
                return reject(scan, "two outputs would both go to '%s'", outputs[i]);
            }
        }
    }
    return true;
}

static bool check_diff(const Scan *scan) {
    const Options *options = scan->options;
    bool folders = file_is_folder(options->inputs.items[0]);
    if (folders != file_is_folder(options->inputs.items[1])) {
        return reject(scan, "diff takes two images or two folders, and only '%s' is a folder",
                      options->inputs.items[!folders]);
    }
    if (folders) {
        return !options->output ||
               reject(scan, "-o is for two images; two folders take --report DIR");
    }
    return !(options->report || options->junit || options->shard.count ||
             options->filter.included.count || options->filter.excluded.count) ||
           reject(scan, "--report, --junit, --shard, --include and --exclude are for two folders");
}

static bool check_combination(const Scan *scan) {
    const Options *options = scan->options;
    if (options->context.backend == BACKEND_OSMESA && options->context.device == DEVICE_NUMBERED) {
        return reject(scan, "--device N picks an EGL device, and cannot go with --backend osmesa");
    }
    if (options->command == COMMAND_TEST && !options->golden) {
        return reject(scan, "test needs --golden DIR, the folder of reference images");
    }
    for (size_t i = 0; options->watch && i < options->inputs.count; i++) {
        if (path_is_standard_stream(options->inputs.items[i])) {
            return reject(scan, "--watch needs files, not standard input");
        }
    }
    if (options->prune && !options->update) {
        return reject(scan, "--prune deletes references, and so needs --update");
    }
    if (options->command == COMMAND_MERGE && !options->report) {
        return reject(scan, "merge needs --report DIR, the folder for the whole report");
    }
    return (options->command != COMMAND_DIFF || check_diff(scan)) &&
           (options->command != COMMAND_RENDER || (check_render(scan) && settle_format(scan))) &&
           check_outputs_differ(scan);
}

static bool settle_roots(const Scan *scan) {
    const StringArray *roots = &scan->options->roots;
    Buffer why = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < roots->count; i++) {
        ok = roots_add(roots->items[i], &why) ||
             reject(scan, "cannot use '%s' as --root: %s", roots->items[i], why.data);
    }
    buffer_finish(&why);
    return ok;
}

bool options_parse(Options *options, int argc, char **argv, Diagnostics *diagnostics) {
    *options = (Options){0};
    Scan scan = {.options = options, .diagnostics = diagnostics, .next = argv + (argc > 0)};
    bool ok = take_arguments(&scan);
    yield_to_file(&scan);
    ok = ok && settle_help(&scan) &&
         (options->help || options->version ||
          (check_misspelt_command(&scan) && check_options_fit_command(&scan) &&
           check_operand_count(&scan) && settle_roots(&scan) && settle_models(&scan) &&
           check_combination(&scan)));
    if (!ok) {
        diagnostics_hint(diagnostics, "'blendrender --help' shows the usage");
    }
    return ok;
}

void options_finish(Options *options) {
    roots_clear();
    string_array_finish(&options->roots);
    string_array_finish(&options->inputs);
    string_array_finish(&options->filter.included);
    string_array_finish(&options->filter.excluded);
    string_array_finish(&options->overrides.lines);
    string_array_finish(&options->overrides.view_names);
    string_array_finish(&options->overrides.sets);
    array_finish(&options->rules.ignored);
}
