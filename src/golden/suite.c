#include "golden/suite.h"

#include <string.h>

#include "base/input.h"
#include "base/path.h"

static bool find_orphans(Suite *suite, Diagnostics *diagnostics) {
    if (!file_exists(suite->golden_folder)) {
        return true;
    }
    Interner names = {0};
    for (size_t i = 0; i < suite->scenes.count; i++) {
        interner_add(&names, suite->scenes.items[i].name, strlen(suite->scenes.items[i].name));
    }
    StringArray references = {0};
    Buffer why = {0};
    bool ok = file_is_folder(suite->golden_folder)
                  ? folder_list(suite->golden_folder, ".png", &references, &why)
                  : fail(&why, "--golden needs a folder, and this is not one");
    if (!ok) {
        diagnostics_error(diagnostics, STATUS_BAD_INPUT, suite->golden_folder, "%s",
                          buffer_text(&why));
    }
    for (size_t i = 0; i < references.count; i++) {
        const char *reference = references.items[i];
        if (interner_find(&names, reference, (size_t)(path_extension(reference) - reference)) ==
            NO_INDEX) {
            array_push(&suite->orphans, string_copy(reference));
        }
    }
    buffer_finish(&why);
    string_array_finish(&references);
    interner_finish(&names);
    return ok;
}

bool suite_init(Suite *suite, const StringArray *inputs, Shard shard, Diagnostics *diagnostics) {
    bool ok = scene_list_collect(&suite->scenes, inputs, diagnostics);
    if (ok) {
        scene_list_survey(&suite->scenes, suite->overrides, suite->inputs);
        ok =
            scene_list_check_names(&suite->scenes, diagnostics) && find_orphans(suite, diagnostics);
    }
    for (size_t i = 0; ok && i < suite->scenes.count; i++) {
        const ListedScene *scene = &suite->scenes.items[i];
        char *reference = scene_png_path(suite->golden_folder, scene->name);
        input_set_add(suite->inputs, reference, INPUT_REFERENCE, scene->path);
        free(reference);
    }
    scene_list_keep_shard(&suite->scenes, shard);
    suite->cases = memory_zeroed(suite->scenes.count, sizeof *suite->cases);
    return ok;
}

void suite_finish(Suite *suite) {
    for (size_t i = 0; i < suite->scenes.count; i++) {
        TestCase *test = &suite->cases[i];
        free(test->summary);
        free(test->messages);
        free(test->reference_renderer);
        free(test->scene_text);
    }
    free(suite->cases);
    string_array_finish(&suite->orphans);
    scene_list_finish(&suite->scenes);
}

size_t suite_count(const Suite *suite, CaseResult result) {
    size_t count = 0;
    for (size_t i = 0; i < suite->scenes.count; i++) {
        count += suite->cases[i].result == result;
    }
    return count;
}

size_t suite_count_failures(const Suite *suite) {
    return suite->scenes.count - suite_count(suite, CASE_PASSED) - suite_count(suite, CASE_UPDATED);
}

char *suite_renderer(const Suite *suite) {
    const Attempt *context = pipeline_context(suite->pipeline);
    return context
               ? string_printf("%s, OpenGL %s", context->driver.renderer, context->driver.version)
               : NULL;
}

#define CASE_NAME(id, name) name,

const char *case_result_name(CaseResult result) {
    static const char *const names[] = {CASE_RESULTS(CASE_NAME)};
    return names[result];
}
