// The commands, and the pages that --help prints.
#include <string.h>

#include "cli/option_table.h"

// clang-format off
const CommandSpec COMMAND_SPECS[COMMAND_COUNT] = {
    [COMMAND_RENDER] = {"render", {"SCENE [-o OUT.png]", "SCENE|DIR... -d OUTDIR"},
        {"render one scene or model", "render many"},
        "Draws a scene, a GLSL shader, or a glTF, OBJ, STL or PLY model. 'render' may be\n"
        "left out. With -d, a scene with 'vary' gives an image for each value.\n",
        1, SIZE_MAX, "no scene is given"},
    [COMMAND_TEST] = {"test", {"SCENE|DIR... --golden DIR"}, {"compare with reference images"},
        "Renders each scene and compares it with the PNG of the same name in the --golden\n"
        "folder. Record the references with --update.\n",
        1, SIZE_MAX, "test needs a scene or a folder of scenes"},
    [COMMAND_DIFF] = {"diff", {"A.png B.png [-o DIFF.png]", "DIR DIR"},
        {"compare two images", "or those of the same name"},
        "Compares images, with no OpenGL. In the image that -o writes, slight differences\n"
        "are yellow and large ones red. Two folders get the reports of 'test'.\n",
        2, 2, "diff takes two images, or two folders"},
    [COMMAND_EXPLAIN] = {"explain", {"SCENE X Y"}, {"how one pixel got its colour"},
        "Lists the fragments of the pixel X Y, from the top left, with each one's blend\n"
        "or why it was rejected.\n",
        3, 3, "explain takes a scene and a pixel's X and Y"},
    [COMMAND_CHECK] = {"check", {"SCENE|DIR..."}, {"errors and warnings only"},
"Reads scenes with their models and textures, compiles shaders, and draws nothing.\n",
        1, SIZE_MAX, "check needs a scene or a folder of scenes"},
    [COMMAND_INFO] = {"info", {""}, {"back ends, devices and limits"},
        "Tries every back end and device, and says what works and why the rest do not.\n",
        0, 0, "info takes no file"},
    [COMMAND_COMPARE] = {"compare", {"SCENE [--report DIR]"}, {"rank the cheap sort modes"},
        "Draws the scene in every sort mode, ranks them against exact, and counts the\n"
        "transparent layers that it needs.\n",
        1, 1, "compare takes one scene or model"},
    [COMMAND_MERGE] = {"merge", {"REPORT_DIR... --report DIR"}, {"one report from the shards'"},
        "Joins the reports of all the shards of a run, and exits as that run would have.\n",
        1, SIZE_MAX, "merge needs the shards' report folders"},
    [COMMAND_PREVIEW] = {"preview", {"MODEL [-o OUT.png]", "MODEL|DIR... -d OUTDIR"},
        {"a good picture of a model", "of many; --report for a page"},
        "Draws a glTF, OBJ, STL or PLY model with its own materials, in a studio's light,\n"
        "from a good side. A DIR stands for every model below it.\n",
        1, SIZE_MAX, "preview needs a model or a folder of models"},
    [COMMAND_HELP] = {"help", {"[COMMAND]"}, {"the options of one command"},
"Renders transparent shapes, shaders and models to an image, with no display.\n",
        0, 1, "help takes one command"},
};
// clang-format on

static const char EXAMPLE[] =
    "\n"
    "A scene is a text file, such as:\n"
    "  clear white\n"
    "  quad rotate 0 40 0 color red 0.5\n"
    "  quad rotate 0 -40 0 color blue 0.5\n"
    "A GLSL shader or a model may stand for one, and a DIR for every *.txt below it.\n";

// The page for all commands has only these.
static const char *const COMMON_OPTIONS[] = {"size",   "sort",     "background", "turntable",
                                             "update", "portable", "root"};

static const char CLOSING[] =
    "\n"
    "Exit status: 0 done; 1 an image or an expect did not match; 2 bad usage or\n"
    "input; 3 no OpenGL, or it lacks a feature; 4 an output could not be written.\n"
    "\n"
    "More: blendrender help COMMAND, man blendrender, and man blendrender-scene.\n";

Command command_named(const char *word) {
    Command command = 0;
    while (command < COMMAND_COUNT && strcmp(word, COMMAND_SPECS[command].name) != 0) {
        command++;
    }
    return command;
}

static void append_forms(Command command, Buffer *out) {
    const CommandSpec *spec = &COMMAND_SPECS[command];
    for (size_t i = 0; i < COUNT_OF(spec->forms) && spec->forms[i]; i++) {
        char *form = command == COMMAND_RENDER ? string_copy(spec->forms[i])
                                               : string_printf("%s %s", spec->name, spec->forms[i]);
        buffer_printf(out, "  blendrender %-33s %s\n", form, spec->summaries[i]);
        free(form);
    }
}

// Where an option means something else to one command.
static const char *help_for(const OptionSpec *spec, Command command) {
    static const struct {
        Command command;
        const char *name, *help;
    } others[] = {
        {COMMAND_DIFF, "output", "a map of the differences: .png .jpg .bmp .tga"},
        {COMMAND_DIFF, "include", "which files below the folders, in place of\nevery image"},
        {COMMAND_PREVIEW, "include", "which files below a DIR, in place of every model"},
    };
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        if (others[i].command == command && strcmp(others[i].name, spec->name) == 0) {
            return others[i].help;
        }
    }
    return spec->help;
}

static void append_option(const OptionSpec *spec, const char *help, Buffer *out) {
    Buffer form = {0};
    if (spec->letter) {
        buffer_printf(&form, "-%c, ", spec->letter);
    }
    buffer_printf(&form, "--%s %s", spec->name, spec->value ? spec->value : "");
    for (const char *line = help; *line; line += *line == '\n') {
        int length = (int)strcspn(line, "\n");
        buffer_printf(out, "  %-29s %.*s\n", line == help ? form.data : "", length, line);
        line += length;
    }
    buffer_finish(&form);
}

static bool is_common(const OptionSpec *spec) {
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(COMMON_OPTIONS); i++) {
        found |= strcmp(spec->name, COMMON_OPTIONS[i]) == 0;
    }
    return found;
}

void help_text(Command command, Buffer *out) {
    bool for_all = command == COMMAND_HELP;
    buffer_printf(out, "%s\nUsage:\n", COMMAND_SPECS[command].about);
    for (Command listed = 0; listed < COMMAND_COUNT; listed++) {
        if (for_all || listed == command) {
            append_forms(listed, out);
        }
    }
    buffer_append_text(out, for_all || command == COMMAND_RENDER ? EXAMPLE : "");
    const char *heading = for_all ? "Some options ('blendrender help render' has more)" : NULL;
    for (const OptionSpec *spec = OPTION_SPECS; spec < OPTION_SPECS + OPTION_SPEC_COUNT; spec++) {
        heading = spec->heading && !for_all ? spec->heading : heading;
        if (for_all ? is_common(spec) : spec->commands & FOR_COMMAND(command)) {
            if (heading) {
                buffer_printf(out, "\n%s:\n", heading);
            }
            heading = NULL;
            append_option(spec, help_for(spec, command), out);
        }
    }
    buffer_append_text(out, CLOSING);
}
