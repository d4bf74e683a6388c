#include <string.h>

#include "cli/option_table.h"

static const char USAGE[] =
    "Renders opaque and transparent quads to an image, with no display.\n"
    "\n"
    "Usage:\n"
    "  blendrender SCENE [-o OUT.png]              render one scene\n"
    "  blendrender SCENE|DIR... -d OUTDIR          render many\n"
    "  blendrender test SCENE|DIR... --golden DIR  compare with reference images\n"
    "  blendrender diff A.png B.png [-o DIFF.png]  compare two images\n"
    "  blendrender explain SCENE X Y               how one pixel got its colour\n"
    "  blendrender compare SCENE [--report DIR]    rank the cheap sort modes\n"
    "  blendrender check SCENE|DIR...              errors and warnings only\n"
    "  blendrender info                            back ends, devices and limits\n"
    "\n"
    "A DIR stands for every *.txt below it, and - for standard input or output.\n";

static const char CLOSING[] =
    "\n"
    "Exit status: 0 done; 1 an image or an expect did not match; 2 bad usage or\n"
    "input; 3 no OpenGL, or it lacks a feature; 4 an output could not be written.\n"
    "\n"
    "More: man blendrender, and man blendrender-scene for the scene format.\n";

void help_text(Buffer *out) {
    buffer_append_text(out, USAGE);
    for (size_t i = 0; i < OPTION_SPEC_COUNT; i++) {
        const OptionSpec *spec = &OPTION_SPECS[i];
        if (spec->heading) {
            buffer_printf(out, "\n%s:\n", spec->heading);
        }
        Buffer form = {0};
        if (spec->letter) {
            buffer_printf(&form, "-%c, ", spec->letter);
        }
        buffer_printf(&form, "--%s %s", spec->name, spec->value ? spec->value : "");
        for (const char *line = spec->help; *line; line += *line == '\n') {
            int length = (int)strcspn(line, "\n");
            buffer_printf(out, "  %-29s %.*s\n", line == spec->help ? form.data : "", length, line);
            line += length;
        }
        buffer_finish(&form);
    }
    buffer_append_text(out, CLOSING);
}
