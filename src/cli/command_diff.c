// `blendrender diff`.
#include "base/input.h"
#include "base/threads.h"
#include "batch/files.h"
#include "cli/app.h"

typedef struct {
    const char *path;
    Image image;
    Diagnostics diagnostics;
} Input;

static void read_input(void *inputs, size_t index) {
    Input *input = (Input *)inputs + index;
    image_file_read(input->path, &input->image, &input->diagnostics);
}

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
        buffer_append_text(&text, comparison->matches ? "match: " : "mismatch: ");
        comparison_describe(comparison, &text);
        buffer_append_text(&text, "\n");
    }
    app_write_results(app, &text, &json.text);
}

static void compare(App *app, Input inputs[2], const ImageFile *file, Diagnostics *diagnostics) {
    double start = clock_seconds();
    Image heat_map = {0};
    Comparison comparison = image_compare(&inputs[0].image, &inputs[1].image, &app->options.rules,
                                          file->path ? &heat_map : NULL);
    stats_charge(&app->stats, STAGE_COMPARE, start);
    comparison_warn(&comparison, NULL, diagnostics);
    app->status = comparison.matches ? STATUS_OK : STATUS_MISMATCH;
    if (heat_map.samples) {
        image_file_write(file, &heat_map, &app->stats, diagnostics);
    } else if (file->path) {
        diagnostics_warning(diagnostics, file->path, "not written, since the sizes differ");
    }
    image_finish(&heat_map);
    print_results(app, &comparison);
}

void command_diff(App *app) {
    const Options *options = &app->options;
    if (file_is_folder(options->inputs.items[0])) {
        command_diff_folders(app);
        return;
    }
    Diagnostics diagnostics = {0};
    ImageFile file = {.path = options->output};
    Input inputs[2] = {{.path = options->inputs.items[0]}, {.path = options->inputs.items[1]}};
    if (check_outputs(app, &file.encoding, &diagnostics)) {
        double start = clock_seconds();
        parallel_for(2, 2, read_input, inputs);
        stats_charge(&app->stats, STAGE_DECODE, start);
    }
    if (inputs[0].image.samples && inputs[1].image.samples) {
        compare(app, inputs, &file, &diagnostics);
    }
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        app_report(app, &inputs[i].diagnostics);
        diagnostics_finish(&inputs[i].diagnostics);
        image_finish(&inputs[i].image);
    }
    app_report(app, &diagnostics);
    diagnostics_finish(&diagnostics);
}
