#include "cli/sort_error.h"

#include "batch/files.h"
#include "scene/materials.h"
#include "scene/words.h"

void write_sort_error(App *app, Scene *scene, Image *image, Outcome *outcome) {
    ShortText mode = sort_name(scene->settings.sort, scene->settings.peel);
    ImageFile file = {.path = app->options.sort_error};
    Image exact;
    scene_set_sort(scene, SORT_EXACT, 0);
    if (!choose_encoding(file.path, &file.encoding, &outcome->diagnostics) ||
        !pipeline_render(app->pipeline, scene, &exact, &outcome->stats, &outcome->diagnostics)) {
        return;
    }
    double start = clock_seconds();
    Image heat_map;
    Comparison comparison = image_compare(&exact, image, &(CompareRules){0}, &heat_map);
    stats_charge(&outcome->stats, STAGE_COMPARE, start);
    image_file_write(&file, &heat_map, &outcome->stats, &outcome->diagnostics);

    Buffer text = {0};
    buffer_printf(&text, "sort %s against exact: ", mode.text);
    comparison_describe(&comparison, &text);
    buffer_append_text(&text, "\n");
    app_print(app, &text);
    image_finish(&heat_map);
    image_finish(&exact);
}
