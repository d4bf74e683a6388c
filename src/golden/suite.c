#include "golden/suite.h"

#include <libdeflate.h>
#include <string.h>

#include "base/input.h"
#include "base/path.h"
#include "base/roots.h"
#include "batch/files.h"

static bool find_orphans(Suite *suite, Diagnostics *diagnostics) {
    if (!roots_allow(suite->golden_folder)) {
        return diagnostics_error(diagnostics, STATUS_BAD_INPUT, suite->golden_folder,
                                 OUTSIDE_THE_ROOTS);
    }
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
                  ? folder_list(suite->golden_folder, NULL, "*.png", &references, &why)
                  : fail(&why, "--golden needs a folder, and this is not one");
    if (!ok) {
        diagnostics_error(diagnostics, STATUS_BAD_INPUT, suite->golden_folder, "%s",
                          buffer_text(&why));
    }
    for (size_t i = 0; i < references.count; i++) {
        const char *reference = references.items[i];
        const char *extension = path_extension(reference);
        if (*extension &&
            interner_find(&names, reference, (size_t)(extension - reference)) == NO_INDEX) {
            array_push(&suite->orphans, string_copy(reference));
        }
    }
    buffer_finish(&why);
    string_array_finish(&references);
    interner_finish(&names);
    return ok;
}

static char *reference_of(const Suite *suite, const ListedScene *scene, const char *second_folder) {
    if (!second_folder) {
        return scene_image_path(suite->golden_folder, scene->name, ".png");
    }
    const char *relative =
        scene->counterpart ? scene->counterpart : scene->path + strlen(second_folder);
    return path_join(suite->golden_folder, relative + (*relative == '/'));
}

// `second_folder` is NULL for scenes.
static void make_cases(Suite *suite, const char *second_folder) {
    for (size_t i = 0; i < suite->scenes.count; i++) {
        const ListedScene *scene = &suite->scenes.items[i];
        char *reference = reference_of(suite, scene, second_folder);
        input_set_add(suite->inputs, reference, INPUT_REFERENCE, scene->path);
        suite->list_mark = libdeflate_crc32(suite->list_mark, scene->name, strlen(scene->name) + 1);
        free(reference);
    }
    scene_list_keep_shard(&suite->scenes, suite->shard);
    suite->cases = memory_zeroed(suite->scenes.count, sizeof *suite->cases);
    for (size_t i = 0; i < suite->scenes.count; i++) {
        suite->cases[i].reference_path =
            reference_of(suite, &suite->scenes.items[i], second_folder);
    }
}

bool suite_init(Suite *suite, const StringArray *inputs, Diagnostics *diagnostics) {
    bool ok = scene_list_collect(&suite->scenes, inputs, suite->filter, diagnostics);
    if (ok) {
        scene_list_survey(&suite->scenes, suite->overrides, suite->inputs);
        ok =
            scene_list_check_names(&suite->scenes, diagnostics) && find_orphans(suite, diagnostics);
    }
    make_cases(suite, NULL);
    return ok;
}

static bool folder_has(const char *folder, const char *relative) {
    char *path = path_join(folder, relative);
    bool has = file_exists(path);
    free(path);
    return has;
}

// Photographs are JPEG where renders are PNG. So two files are a pair if they alone have their name
// but for the extension, and each folder has one. Gives each file's partner, or NO_INDEX.
static uint32_t *pair_across_formats(const StringArray *found, const char *const folders[2]) {
    Interner stems = {0};
    struct {
        uint32_t count, files[2];
    } *groups = memory_zeroed(found->count, sizeof *groups);
    uint32_t *partners = memory_allocate(found->count, sizeof *partners);
    for (uint32_t i = 0; i < found->count; i++) {
        const char *name = found->items[i];
        uint32_t stem = interner_add(&stems, name, strlen(name) - strlen(path_extension(name)));
        groups[stem].files[groups[stem].count++ % 2] = i;
        partners[i] = NO_INDEX;
    }
    for (size_t i = 0; i < found->count; i++) {
        const uint32_t *files = groups[i].files;
        if (groups[i].count == 2 && folder_has(folders[0], found->items[files[0]]) !=
                                        folder_has(folders[0], found->items[files[1]])) {
            partners[files[0]] = files[1];
            partners[files[1]] = files[0];
        }
    }
    free(groups);
    interner_finish(&stems);
    return partners;
}

static void add_pairs(Suite *suite, const StringArray *found, const char *const folders[2]) {
    uint32_t *partners = pair_across_formats(found, folders);
    for (size_t i = 0; i < found->count; i++) {
        const char *relative = found->items[i];
        bool has_partner = partners[i] != NO_INDEX;
        if ((i > 0 && strcmp(relative, found->items[i - 1]) == 0) ||
            (has_partner && folder_has(folders[0], relative))) {
            continue;
        }
        bool is_png = strcmp(path_extension(relative), ".png") == 0;
        ListedScene pair = {
            .path = path_join(folders[1], relative),
            .name = is_png ? path_without_extension(relative) : string_copy(relative),
            .counterpart = has_partner ? string_copy(found->items[partners[i]]) : NULL};
        array_push(&suite->scenes, pair);
        input_set_add(suite->inputs, pair.path, INPUT_SOURCE, NULL);
    }
    free(partners);
}

bool suite_init_pairs(Suite *suite, const char *second_folder, Diagnostics *diagnostics) {
    const char *folders[] = {suite->golden_folder, second_folder};
    StringArray found = {0};
    Buffer why = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(folders); i++) {
        ok = folder_list(folders[i], suite->filter, IMAGE_FILES, &found, &why) ||
             diagnostics_error(diagnostics, STATUS_BAD_INPUT, folders[i], "%s", buffer_text(&why));
        if (ok && warn_of_files_left_out(folders[i], suite->filter, "!(" IMAGE_FILES ")",
                                         "not compared", diagnostics)) {
            diagnostics_hint(diagnostics,
                             "only PNG, APNG, GIF, WebP, JPEG, BMP, TGA, HDR and EXR "
                             "are, by their names; --exclude leaves others out quietly");
        }
    }
    add_pairs(suite, &found, folders);
    ok = ok &&
         (found.count > 0 || diagnostics_error(diagnostics, STATUS_BAD_INPUT, NULL,
                                               "neither folder holds an image")) &&
         scene_list_check_names(&suite->scenes, diagnostics);
    make_cases(suite, second_folder);
    buffer_finish(&why);
    string_array_finish(&found);
    return ok;
}

void suite_finish(Suite *suite) {
    for (size_t i = 0; i < suite->scenes.count; i++) {
        TestCase *test = &suite->cases[i];
        free(test->reference_path);
        free(test->summary);
        free(test->messages);
        free(test->reference_renderer);
        free(test->scene_text);
    }
    free(suite->renderer);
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
    if (!suite->pipeline) {
        return suite->renderer ? string_copy(suite->renderer) : NULL;
    }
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
