#include <unistd.h>

#include "cli/app.h"
#include "cli/idle_options.h"
#include "cli/option_table.h"
#include "cli/process.h"
#include "cli/ticker.h"
#include "cli/watch.h"

static void run(App *app) {
    static void (*const commands[COMMAND_COUNT])(App *) = {
        [COMMAND_RENDER] = command_render,   [COMMAND_TEST] = command_test,
        [COMMAND_DIFF] = command_diff,       [COMMAND_EXPLAIN] = command_explain,
        [COMMAND_CHECK] = command_check,     [COMMAND_INFO] = command_info,
        [COMMAND_COMPARE] = command_compare, [COMMAND_MERGE] = command_merge,
    };
    const Options *options = &app->options;
    if (options->help || options->version) {
        Buffer text = {0};
        if (options->help) {
            help_text(options->names_command ? options->command : COMMAND_HELP, &text);
        } else {
            buffer_printf(&text, "blendrender %s\n", BLENDRENDER_VERSION);
        }
        app_write(app, "-", &text);
        return;
    }
    if (options->watch) {
        watch(app, commands[options->command]);
    }
    double start = clock_seconds();
    commands[options->command](app);
    ticker_stop(app->ticker);
    const Attempt *context = app->pipeline ? pipeline_context(app->pipeline) : NULL;
    if (options->verbose && context) {
        app_note(app, "drawn on %s: %s, OpenGL %s", context->label, context->driver.renderer,
                 context->driver.version);
    }
    if (options->stats) {
        app_print_stats(app, clock_seconds() - start);
    }
}

int main(int argc, char **argv) {
    process_prepare();
    App app = {.inputs = input_set_create()};
    Diagnostics usage = {0};
    bool understood = options_parse(&app.options, argc, argv, &usage);
    if (understood && !app.options.help && !app.options.version) {
        options_warn_of_idle(&app.options, &usage);
    }
    app_report(&app, &usage);
    if (understood) {
        run(&app);
    }
    // Unloading the driver takes longer than a small render. Sanitizers need it to find leaks.
    if (!TEAR_DOWN_AT_EXIT) {
        _exit((int)app.status);
    }
    pipeline_destroy(app.pipeline);
    input_set_destroy(app.inputs);
    options_finish(&app.options);
    diagnostics_finish(&usage);
    return (int)app.status;
}
