#include "cli/idle_options.h"

#include <string.h>

#include "base/input.h"
#include "base/path.h"
#include "cli/option_table.h"
#include "parse/sole_model.h"
#include "parse/words/keywords.h"

static void warn_if_given(const Options *options, const char *name, const char *reason,
                          const char *advice, Diagnostics *diagnostics) {
    if (options_have(options, name)) {
        diagnostics_warning(diagnostics, NULL, "--%s does nothing %s", name, reason);
        diagnostics_hint(diagnostics, "%s", advice);
    }
}

// --view, --turntable, --camera, --shadows and --background have added their lines after those of
// --with.
static void check_lines(const Options *options, Diagnostics *diagnostics) {
    const Overrides *overrides = &options->overrides;
    for (size_t i = 0; i < overrides->lines.count; i++) {
        const char *line = overrides->lines.items[i];
        int statement = statement_of(line);
        bool is_replaced =
            statement < SETTING_COUNT && overrides->settings.spans[statement].line > 0;
        for (size_t j = i + 1; statement < SETTING_COUNT && j < overrides->lines.count; j++) {
            is_replaced |= statement_of(overrides->lines.items[j]) == statement;
        }
        bool is_for_test = statement == STATEMENT_IGNORE ||
                           (statement > STATEMENT_CLEAR && statement < SETTING_COUNT);
        if (is_replaced) {
            diagnostics_warning(diagnostics, NULL,
                                "--with '%s' does nothing: another option sets '%s' too", line,
                                STATEMENT_SPECS[statement].keyword);
            diagnostics_hint(diagnostics, "%s",
                             statement != STATEMENT_CAMERA
                                 ? "give only one of them"
                                 : "--view and --turntable are 'camera orbit'; for another camera, "
                                   "leave them out and place its eye, as in "
                                   "--with 'vary a 0..350 step 10' --with 'camera ortho eye (3 * "
                                   "sin(a)) 1 (3 * cos(a))'");
        } else if (is_for_test && options->command != COMMAND_TEST) {
            diagnostics_warning(diagnostics, NULL, "--with '%s' does nothing here", line);
            diagnostics_hint(diagnostics, "it says how 'blendrender test' compares the image");
        } else if (statement == STATEMENT_EXPECT && options->command > COMMAND_TEST) {
            diagnostics_warning(diagnostics, NULL, "--with '%s' does nothing here", line);
            diagnostics_hint(diagnostics, "only a render and 'blendrender test' check it");
        }
    }
}

static void check_frames(const Options *options, Diagnostics *diagnostics) {
    enum { FASTEST_IN_BROWSERS = 90 };
    const SoleModel *sole = &options->overrides.sole;
    if (!options_animation(options) && sole->turns > 0) {
        warn_if_given(options, "fps", "with --turntable, which decides the frames",
                      "write -o FILE.apng, .gif or .webp to play them at that rate", diagnostics);
    } else if (options_animation(options) && options->frame_rate > FASTEST_IN_BROWSERS) {
        diagnostics_warning(diagnostics, options->output,
                            "browsers show a frame of 10 ms or less for 100 ms");
        diagnostics_hint(diagnostics, "for the web, use --fps %d or less", FASTEST_IN_BROWSERS);
    }
    bool takes_one_image =
        options->command == COMMAND_EXPLAIN || options->command == COMMAND_COMPARE;
    if (takes_one_image && options_make_families(&options->overrides)) {
        diagnostics_warning(diagnostics, NULL,
                            "%s takes only the first of the images that the options ask for",
                            COMMAND_SPECS[options->command].name);
        diagnostics_hint(diagnostics, "pick one with --view, --time or --set");
    }
}

void options_warn_of_idle(const Options *options, Diagnostics *diagnostics) {
    static const char *const of_drawing[] = {"bits",   "sort-error", "depfile", "portable",
                                             "report", "shard",      "timeout"};
    bool has_folder = false;
    for (size_t i = 0; i < options->inputs.count; i++) {
        has_folder |= file_is_folder(options->inputs.items[i]);
    }
    for (int i = 0; i < 2 && !has_folder; i++) {
        warn_if_given(
            options, i == 0 ? "include" : "exclude", "without a folder",
            "it chooses among the files below a folder; a file that is named is always taken",
            diagnostics);
    }
    if (!options->overrides.sole.plays) {
        warn_if_given(options, "duration", "without --play",
                      "add --play, and -o FILE.gif or -d DIR", diagnostics);
    }
    const ViewOptions *view = &options->view;
    if (view->camera && !view->cameras && strcmp(path_extension(view->camera), ".json") == 0) {
        diagnostics_warning(diagnostics, NULL, "--camera names one camera, and reads no file");
        diagnostics_hint(diagnostics, "for the views in that file, write --cameras %s -d DIR",
                         view->camera);
    }
    if (!options->depfile) {
        warn_if_given(options, "depfile-for", "without --depfile", "add --depfile FILE",
                      diagnostics);
    }
    for (size_t i = 0; options->prints_scene && i < COUNT_OF(of_drawing); i++) {
        warn_if_given(options, of_drawing[i], "with --print-scene, which draws nothing",
                      "give it when you render the printed scene", diagnostics);
    }
    check_lines(options, diagnostics);
    check_frames(options, diagnostics);
}
