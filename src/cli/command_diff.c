// `blendrender diff`.
#include <strings.h>

#include "base/escape.h"
#include "base/input.h"
#include "base/path.h"
#include "batch/files.h"
#include "cli/app.h"
#include "image/compare_files.h"
#include "model/read.h"
#include "parse/load.h"

static bool check_outputs(const App *app, Encoding *encoding, Diagnostics *diagnostics) {
    const Options *options = &app->options;
    for (size_t i = 0; i < options->inputs.count; i++) {
        input_set_add(app->inputs, options->inputs.items[i], INPUT_SOURCE, NULL);
    }
    return (!options->output || choose_map_encoding(options->output, encoding, diagnostics)) &&
           app_spares_inputs(app, diagnostics);
}

static void print_results(App *app, const Comparison *comparison) {
    const Options *options = &app->options;
    Json json = {0};
    json_begin_document(&json);
    json_write_string(&json, "a", options->inputs.items[0]);
    json_write_string(&json, "b", options->inputs.items[1]);
    comparison_to_json(comparison, &json);
    json_end_document(&json);
    Buffer text = {0};
    if (!options->quiet) {
        Buffer facts = {0};
        comparison_describe(comparison, &facts);
        buffer_append_text(&text, comparison->matches ? "match: " : "mismatch: ");
        escape_terminal(&text, facts.data, facts.size);
        buffer_append_text(&text, "\n");
        buffer_finish(&facts);
    }
    app_write_results(app, &text, &json.text);
}

static void report_unreadable(char *const paths[2], const Buffer why[2], Diagnostics *diagnostics) {
    bool is_drawable = false;
    for (int i = 0; i < 2; i++) {
        if (why[i].size > 0) {
            diagnostics_error(diagnostics, STATUS_BAD_INPUT, paths[i], "cannot read the image: %s",
                              why[i].data);
            is_drawable |= path_stands_for_scene(paths[i]) ||
                           strcasecmp(path_extension(paths[i]), ".txt") == 0;
        }
    }
    if (is_drawable) {
        const char *command = path_is_model(paths[0]) ? " preview" : "";
        diagnostics_hint(diagnostics, "diff compares images, so draw both first:");
        diagnostics_hint(diagnostics, "  blendrender%s %s -o a.png", command, paths[0]);
        diagnostics_hint(diagnostics, "  blendrender%s %s -o b.png", command, paths[1]);
        diagnostics_hint(diagnostics, "  blendrender diff a.png b.png -o difference.png");
    }
}

static void compare(App *app, const ImageFile *map_file, Diagnostics *diagnostics) {
    char *const *paths = app->options.inputs.items;
    Buffer files[2] = {{0}};
    Buffer why[2] = {{0}};
    Image images[3] = {{0}};
    FilePair pair = {{&files[0], &files[1]},
                     {&images[0], &images[1]},
                     map_file->path ? &images[2] : NULL,
                     {&why[0], &why[1]}};
    Comparison comparison;
    double start = clock_seconds();
    bool ok = file_read(paths[0], &files[0], &why[0]);
    ok = file_read(paths[1], &files[1], &why[1]) && ok &&
         files_compare(&pair, &app->options.rules, &comparison);
    stats_charge(&app->stats, STAGE_COMPARE, start);
    report_unreadable(paths, why, diagnostics);
    if (ok) {
        comparison_warn(&comparison, NULL, diagnostics);
        app->status = comparison.matches ? STATUS_OK : STATUS_MISMATCH;
        if (images[2].samples) {
            image_file_write(map_file, &images[2], &app->stats, diagnostics);
        } else if (map_file->path) {
            diagnostics_warning(diagnostics, map_file->path, "not written, since the sizes differ");
        }
        print_results(app, &comparison);
    }
    for (int i = 0; i < 2; i++) {
        image_finish(&images[i]);
        buffer_finish(&why[i]);
        buffer_finish(&files[i]);
    }
    image_finish(&images[2]);
}

void command_diff(App *app) {
    if (file_is_folder(app->options.inputs.items[0])) {
        command_diff_folders(app);
        return;
    }
    Diagnostics diagnostics = {0};
    ImageFile map_file = {.path = app->options.output};
    if (check_outputs(app, &map_file.encoding, &diagnostics)) {
        compare(app, &map_file, &diagnostics);
    }
    app_report(app, &diagnostics);
    diagnostics_finish(&diagnostics);
}
