#include "cli/option_table.h"

#include <limits.h>
#include <string.h>
#include <strings.h>

#include "batch/files.h"
#include "cli/guesses.h"
#include "parse/expand/variables.h"
#include "parse/parse.h"

enum { MOST_THREADS = 1024, MOST_TURNS = 10000 };

bool scan_count(const char **text, int *value) {
    size_t digits = strspn(*text, "0123456789");
    long long number = strtoll(*text, NULL, 10);
    *text += digits;
    *value = (int)CLAMP(number, 0, INT_MAX);
    return digits > 0 && number <= INT_MAX;
}

// Exactly `count` numbers with `separator` between them.
static bool scan_counts(const char *text, char separator, int *values, int count) {
    for (int i = 0; i < count; i++) {
        if (!scan_count(&text, &values[i]) || *text++ != (i + 1 < count ? separator : '\0')) {
            return false;
        }
    }
    return true;
}

static bool scan_within(const OptionSpec *spec, const char *text, int low, int high, int *value,
                        Diagnostics *diagnostics) {
    return (scan_counts(text, '\0', value, 1) && *value >= low && *value <= high) ||
           diagnostics_error(diagnostics, STATUS_BAD_INPUT, NULL, "--%s takes %d to %d, not '%s'",
                             spec->name, low, high, text);
}

static bool store_switch(Options *options, const OptionSpec *spec, const char *value,
                         Diagnostics *diagnostics) {
    *(bool *)((char *)options + spec->field) = true;
    return true;
}

static bool store_path(Options *options, const OptionSpec *spec, const char *value,
                       Diagnostics *diagnostics) {
    memcpy((char *)options + spec->field, &value, sizeof value);
    return value[0] != '\0';
}

static bool store_color(Options *options, const OptionSpec *spec, const char *value,
                        Diagnostics *diagnostics) {
    bool ok = store_path(options, spec, value, diagnostics) &&
              scene_check_color(spec->name, value, diagnostics);
    if (!ok && path_is_image(value)) {
        diagnostics_hint(diagnostics, HINT_FOR_ENVIRONMENT
                         "; for a flat backdrop, --with 'quad screen back texture FILE'");
    }
    return ok;
}

// It goes between a scene's quotes.
static bool store_name(Options *options, const OptionSpec *spec, const char *value,
                       Diagnostics *diagnostics) {
    return strpbrk(value, "\"$\r\n")
               ? diagnostics_error(diagnostics, STATUS_BAD_INPUT, NULL,
                                   "a scene cannot hold the name '%s'; give --%s its number", value,
                                   spec->name)
               : store_path(options, spec, value, diagnostics);
}

static bool store_quoted_path(Options *options, const OptionSpec *spec, const char *value,
                              Diagnostics *diagnostics) {
    return strpbrk(value, "\"$\r\n")
               ? diagnostics_error(diagnostics, STATUS_BAD_INPUT, NULL,
                                   "a scene cannot name the path '%s'; rename the file", value)
               : store_path(options, spec, value, diagnostics);
}

static bool store_up(Options *options, const OptionSpec *spec, const char *value,
                     Diagnostics *diagnostics) {
    options->overrides.sole.up = value;
    return strcasecmp(value, "y") == 0 || strcasecmp(value, "z") == 0 ||
           strcasecmp(value, "-y") == 0;
}

static bool store_edges(Options *options, const OptionSpec *spec, const char *value,
                        Diagnostics *diagnostics) {
    char *end;
    double degrees = strtod(value, &end);
    options->overrides.sole.edges = value;
    return (end > value && *end == '\0' && degrees >= 0 && degrees <= 180) ||
           diagnostics_error(
               diagnostics, STATUS_BAD_INPUT, NULL,
               "--edges takes an angle from 0 to 180, such as 30, or 0 for a wireframe; not '%s'",
               value);
}

static bool store_view(Options *options, const OptionSpec *spec, const char *value,
                       Diagnostics *diagnostics) {
    if (options->view.has_view) {
        diagnostics_warning(diagnostics, NULL, "--view is given twice, and only the last counts");
        diagnostics_hint(diagnostics, HINT_FOR_VIEWS);
    }
    if (view_options_parse_angles(&options->view, value)) {
        return true;
    }
    diagnostics_error(
        diagnostics, STATUS_BAD_INPUT, NULL,
        "--view takes AZIMUTH,ELEVATION in degrees, the elevation from -90 to 90, not '%s'", value);
    diagnostics_hint(diagnostics, "the front is 0,0, the right side 90,0, and the top 0,90");
    return false;
}

static bool store_turns(Options *options, const OptionSpec *spec, const char *value,
                        Diagnostics *diagnostics) {
    return scan_within(spec, value, 1, MOST_TURNS, &options->overrides.sole.turns, diagnostics);
}

static bool store_override(Options *options, const OptionSpec *spec, const char *value,
                           Diagnostics *diagnostics) {
    return scene_parse_override(&options->overrides, spec->name, value, diagnostics);
}

static bool store_size(Options *options, const OptionSpec *spec, const char *value,
                       Diagnostics *diagnostics) {
    int size[2];
    if (!scan_counts(value, 'x', size, 2) && !scan_counts(value, 'X', size, 2)) {
        return false;
    }
    char *statement = string_copy(value);
    statement[strcspn(statement, "xX")] = ' ';
    bool ok = store_override(options, spec, statement, diagnostics);
    free(statement);
    return ok;
}

static bool store_sort(Options *options, const OptionSpec *spec, const char *value,
                       Diagnostics *diagnostics) {
    char *statement = string_copy(value);
    char *colon = strchr(statement, ':');
    if (colon) {
        *colon = ' ';
    }
    bool ok = store_override(options, spec, statement, diagnostics);
    if (!ok && strcasecmp(value, "peel") == 0) {
        diagnostics_hint(diagnostics, "on the command line, write --sort peel:4");
    }
    free(statement);
    return ok;
}

static bool store_set(Options *options, const OptionSpec *spec, const char *value,
                      Diagnostics *diagnostics) {
    size_t length = variable_name_length(value);
    array_push(&options->overrides.sets, string_copy(value));
    return length > 0 && value[length] == '=' && !strpbrk(value, "\r\n");
}

static bool store_listed(Options *options, const OptionSpec *spec, const char *value,
                         Diagnostics *diagnostics) {
    StringArray *list = (void *)((char *)options + spec->field);
    array_push(list, string_copy(value));
    return value[0] != '\0';
}

static bool store_frame_rate(Options *options, const OptionSpec *spec, const char *value,
                             Diagnostics *diagnostics) {
    return scan_within(spec, value, 1, 100, &options->frame_rate, diagnostics);
}

static bool store_bits(Options *options, const OptionSpec *spec, const char *value,
                       Diagnostics *diagnostics) {
    options->overrides.depth_given = true;
    options->overrides.depth = strcmp(value, "16") == 0 ? DEPTH_16 : DEPTH_8;
    return options->overrides.depth == DEPTH_16 || strcmp(value, "8") == 0;
}

static bool store_extension(Options *options, const OptionSpec *spec, const char *value,
                            Diagnostics *diagnostics) {
    static const char *const names[] = {"x.png",  "x.jpg", "x.jpeg", "x.webp", "x.gif",
                                        "x.apng", "x.bmp", "x.tga",  "x.exr"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcasecmp(value + (value[0] == '.'), names[i] + 2) == 0) {
            options->format_name = names[i];
            return true;
        }
    }
    return diagnostics_error(diagnostics, STATUS_BAD_INPUT, NULL,
                             "--as takes png, jpg, webp, gif, apng, bmp, tga or exr, not '%s'",
                             value);
}

static bool store_timeout(Options *options, const OptionSpec *spec, const char *value,
                          Diagnostics *diagnostics) {
    char *end;
    options->timeout = strtod(value, &end);
    return *end == '\0' && options->timeout > 0 && isfinite(options->timeout);
}

static bool store_duration(Options *options, const OptionSpec *spec, const char *value,
                           Diagnostics *diagnostics) {
    char *end;
    options->overrides.sole.duration = strtod(value, &end);
    return *end == '\0' && options->overrides.sole.duration > 0 &&
           options->overrides.sole.duration <= MAX_TIME;
}

static bool store_backend(Options *options, const OptionSpec *spec, const char *value,
                          Diagnostics *diagnostics) {
    for (Backend backend = BACKEND_AUTO; backend <= BACKEND_OSMESA; backend++) {
        if (strcasecmp(value, backend_name(backend)) == 0) {
            options->context.backend = backend;
            return true;
        }
    }
    return false;
}

static bool store_depfile_reader(Options *options, const OptionSpec *spec, const char *value,
                                 Diagnostics *diagnostics) {
    options->depfile_reader = strcasecmp(value, "make") == 0 ? DEPFILE_FOR_MAKE : DEPFILE_FOR_NINJA;
    return options->depfile_reader == DEPFILE_FOR_MAKE || strcasecmp(value, "ninja") == 0;
}

static bool store_device(Options *options, const OptionSpec *spec, const char *value,
                         Diagnostics *diagnostics) {
    ContextRequest *context = &options->context;
    if (scan_counts(value, '\0', &context->device_number, 1)) {
        context->device = DEVICE_NUMBERED;
        return true;
    }
    context->device = strcasecmp(value, "gpu") == 0 ? DEVICE_GPU : DEVICE_SOFTWARE;
    return context->device == DEVICE_GPU || strcasecmp(value, "software") == 0;
}

static bool store_threads(Options *options, const OptionSpec *spec, const char *value,
                          Diagnostics *diagnostics) {
    return (scan_counts(value, '\0', &options->threads, 1) && options->threads >= 1 &&
            options->threads <= MOST_THREADS) ||
           diagnostics_error(diagnostics, STATUS_BAD_INPUT, NULL, "-j takes 1 to %d, not '%s'",
                             MOST_THREADS, value);
}

static bool store_shard(Options *options, const OptionSpec *spec, const char *value,
                        Diagnostics *diagnostics) {
    int parts[2];
    if (!scan_counts(value, '/', parts, 2) || parts[0] < 1 || parts[0] > parts[1]) {
        return diagnostics_error(diagnostics, STATUS_BAD_INPUT, NULL,
                                 "--shard takes I/N with I from 1 to N, not '%s'", value);
    }
    options->shard = (Shard){parts[0], parts[1]};
    return true;
}

static bool store_tolerance(Options *options, const OptionSpec *spec, const char *value,
                            Diagnostics *diagnostics) {
    options->rules.allowance.has_tolerance = true;
    return scan_within(spec, value, 0, UINT8_MAX, &options->rules.allowance.tolerance, diagnostics);
}

static bool store_shift(Options *options, const OptionSpec *spec, const char *value,
                        Diagnostics *diagnostics) {
    options->rules.allowance.has_shift = true;
    return scan_within(spec, value, 0, MAX_SHIFT, &options->rules.allowance.shift, diagnostics);
}

static bool store_max_pixels(Options *options, const OptionSpec *spec, const char *value,
                             Diagnostics *diagnostics) {
    return allowance_parse_max_pixels(&options->rules.allowance, value);
}

static bool store_ignored(Options *options, const OptionSpec *spec, const char *value,
                          Diagnostics *diagnostics) {
    int numbers[4];
    if (!scan_counts(value, ',', numbers, 4)) {
        return false;
    }
    array_push(&options->rules.ignored, (Region){numbers[0], numbers[1], numbers[2], numbers[3]});
    return true;
}

enum {
    RENDER = FOR_COMMAND(COMMAND_RENDER) | FOR_COMMAND(COMMAND_PREVIEW),
    TEST = FOR_COMMAND(COMMAND_TEST),
    DIFF = FOR_COMMAND(COMMAND_DIFF),
    EXPLAIN = FOR_COMMAND(COMMAND_EXPLAIN),
    CHECK = FOR_COMMAND(COMMAND_CHECK),
    INFO = FOR_COMMAND(COMMAND_INFO),
    COMPARE = FOR_COMMAND(COMMAND_COMPARE),
    MERGE = FOR_COMMAND(COMMAND_MERGE),
    FOLDERS = RENDER | TEST | CHECK | DIFF,
    SCENES = RENDER | TEST | EXPLAIN | CHECK | COMPARE,
    CONTEXTS = SCENES | INFO,
    ALL = FOR_COMMAND(COMMAND_COUNT) - 1,
};

#define STORE(kind, field) store_##kind, offsetof(Options, field)
#define PATH(field) STORE(path, field)
#define LIST(field) STORE(listed, field)
#define SWITCH(field) STORE(switch, field)

// clang-format off
const OptionSpec OPTION_SPECS[] = {
    {"output", 'o', "FILE", RENDER | DIFF, PATH(output),
     "the image: .png .jpg .bmp .tga .exr; or\n.apng .gif .webp, which can hold frames", "Output"},
    {"bits", 0, "8|16", RENDER | TEST, store_bits, 0, "of a PNG, whatever the --format (8)", NULL},
{"fps", 0, "N", SCENES, store_frame_rate, 0, "frames a second (10)", NULL},
    {"output-dir", 'd', "DIR", RENDER, PATH(output_folder), "write an image for each scene here", NULL},
    {"as", 0, "png|jpg|webp|...", RENDER, store_extension, 0, "the format for -d, or for -o - (png)", NULL},
    {"sort-error", 0, "FILE", RENDER, PATH(sort_error),
     "also map where the sort differs from exact", NULL},
    {"depfile", 0, "FILE", RENDER, PATH(depfile), "list the files read, for Make and Ninja", NULL},
    {"depfile-for", 0, "make|ninja", RENDER, store_depfile_reader, 0,
"the one tool that must read it", NULL},
    {"json", 0, "FILE", TEST | DIFF | EXPLAIN | INFO | COMPARE | MERGE, PATH(json),
     "write the results as JSON", NULL},
    {"canvas", 0, "NAME", EXPLAIN, PATH(overrides.canvas), "explain a pixel of this canvas", NULL},

    {"preview", 0, NULL, SCENES, SWITCH(overrides.sole.previews),
     "give a model good light and a good view", "Models"},
    {"background", 0, "COLOR", SCENES, STORE(color, view.background), "what is behind everything", NULL},
    {"color", 0, "COLOR", SCENES, STORE(color, overrides.sole.color), "multiplies the model's own", NULL},
    {"shadows", 0, NULL, SCENES, SWITCH(view.has_ground), "on an invisible ground, and in hollows", NULL},
    {"edges", 0, "DEGREES", SCENES, store_edges, 0, "lines at sharper bends; 0 is a wireframe", NULL},
    {"up", 0, "y|z|-y", SCENES, store_up, 0, "the model's axis that points up", NULL},
    {"view", 0, "AZIMUTH,ELEVATION", SCENES, store_view, 0, "look from there, and fill the image", NULL},
    {"camera", 0, "NAME|N", SCENES, STORE(name, view.camera), "the model's own camera, or one of --cameras", NULL},
    {"cameras", 0, "FILE", SCENES, STORE(quoted_path, view.cameras), "each view of a cameras.json or transforms.json", NULL},
    {"animation", 0, "NAME|N", SCENES, STORE(name, overrides.sole.animation), "for --time and --play (0)", NULL},
    {"play", 0, NULL, SCENES, SWITCH(overrides.sole.plays), "a model's or a shader's frames, at --fps", NULL},
    {"duration", 0, "SECONDS", SCENES, store_duration, 0, "of --play (the animation's; a shader's 2)", NULL},
    {"turntable", 0, "N", SCENES, store_turns, 0, "N frames from all round", NULL},
    {"print-scene", 0, NULL, RENDER, SWITCH(prints_scene), "print the scene that these stand for", NULL},

    {"size", 0, "WxH", SCENES, store_size, 0, "image size", "Replace what the scene says"},
    {"sort", 0, "MODE", SCENES & ~COMPARE, store_sort, 0,
     "exact none distance depth nearest-first\nweighted object peel:N stochastic", NULL},
    {"format", 0, "FORMAT", SCENES, store_override, 0, "framebuffer: rgba8 rgba16 rgba16f rgba32f", NULL},
    {"samples", 0, "N", SCENES, store_override, 0, "multisampling", NULL},
    {"blend", 0, "SRC,DST[,SRC_A,DST_A]", SCENES, store_override, 0,
     "for transparent shapes; or over, additive, off", NULL},
    {"equation", 0, "RGB[,ALPHA]", SCENES, store_override, 0, "for transparent shapes", NULL},
    {"time", 0, "SECONDS", SCENES, store_override, 0, "for shaders and animated models", NULL},
    {"set", 0, "NAME=WORDS", SCENES, store_set, 0, "replace a let or a vary; repeatable", NULL},
    {"with", 0, "STATEMENT", SCENES, LIST(overrides.lines),
     "put a line before the scene; repeatable", NULL},

    {"backend", 0, "auto|egl|osmesa", CONTEXTS, store_backend, 0,
     "auto tries EGL, then OSMesa", "OpenGL"},
    {"device", 0, "software|gpu|N", CONTEXTS, store_device, 0, "software is tried first", NULL},
    {"portable", 0, NULL, SCENES, SWITCH(overrides.portable),
"the same pixels on arm64 and x86-64 with FMA", NULL},

    {"jobs", 'j', "N", FOLDERS, store_threads, 0,
     "scenes in progress at once", "Many scenes"},
    {"shard", 0, "I/N", FOLDERS, store_shard, 0, "only the I-th of N parts", NULL},
    {"include", 0, "GLOB", FOLDERS, LIST(filter.included),
     "which files below a DIR, in place of *.txt", NULL},
    {"exclude", 0, "GLOB", FOLDERS, LIST(filter.excluded), "files and folders to leave out", NULL},

    {"tolerance", 0, "N", TEST | DIFF | COMPARE, store_tolerance, 0,
     "steps of 255 that a channel may be off (0)", "Comparing"},
    {"max-pixels", 0, "N|P%", TEST | DIFF | COMPARE, store_max_pixels, 0, "pixels that may differ (0)", NULL},
    {"shift", 0, "N", TEST | DIFF | COMPARE, store_shift, 0,
     "pixels that an edge may move by (0)", NULL},
    {"ignore", 0, "X,Y,W,H", TEST | DIFF | COMPARE, store_ignored, 0, "leave a region out; repeatable", NULL},
    {"golden", 0, "DIR", TEST, PATH(golden), "the reference images", NULL},
    {"update", 0, NULL, TEST, SWITCH(update), "write test's missing and differing references", NULL},
    {"prune", 0, NULL, TEST, SWITCH(prune), "with --update, delete references with no scene", NULL},
{"report", 0, "DIR", RENDER | TEST | DIFF | COMPARE | MERGE, PATH(report),
     "write index.html and its images", NULL},
    {"junit", 0, "FILE", TEST | DIFF | MERGE, PATH(junit), "write JUnit XML", NULL},

    {"root", 0, "DIR", ALL & ~INFO, LIST(roots), "read nothing outside these; repeatable", "General"},
    {"timeout", 0, "SECONDS", SCENES, store_timeout, 0, "a scene that takes longer fails", NULL},
    {"watch", 0, NULL, RENDER | TEST | CHECK, SWITCH(watch), "run again whenever an input changes", NULL},
    {"stats", 0, NULL, ALL, SWITCH(stats), "print time by stage", NULL},
    {"quiet", 'q', NULL, ALL, SWITCH(quiet), "print errors only", NULL},
    {"verbose", 'v', NULL, ALL, SWITCH(verbose), "name each scene and the driver", NULL},
    {"help", 'h', NULL, ALL, SWITCH(help), "print this", NULL},
    {"version", 0, NULL, ALL, SWITCH(version), "print the version", NULL},
};
// clang-format on

_Static_assert(COUNT_OF(OPTION_SPECS) <= 64, "each has a bit that says whether it was given");
const size_t OPTION_SPEC_COUNT = COUNT_OF(OPTION_SPECS);
