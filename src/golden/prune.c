#include "golden/prune.h"

#include <errno.h>
#include <fnmatch.h>
#include <string.h>

#include "base/output.h"
#include "base/path.h"
#include "golden/trial.h"
#include "image/png_chunks.h"
#include "parse/load.h"

static bool refuse(Diagnostics *diagnostics, const char *cause, const char *path) {
    return diagnostics_error(diagnostics, STATUS_BAD_INPUT, path,
                             "--prune needs a run of all the scenes, and %s", cause);
}

// Or the references of a family of that name.
static bool has_orphan(const Suite *suite, const char *relative) {
    size_t length = (size_t)(path_extension(relative) - relative);
    for (size_t i = 0; i < suite->orphans.count; i++) {
        const char *orphan = suite->orphans.items[i];
        if (strncmp(orphan, relative, length) == 0 && strchr(".-", orphan[length])) {
            return true;
        }
    }
    return false;
}

static bool takes_all_below(const Suite *suite, const char *folder, const Interner *taken,
                            Diagnostics *diagnostics) {
    StringArray files = {0};
    Buffer why = {0};
    bool ok = folder_list(folder, NULL, "*", &files, &why) ||
              diagnostics_error(diagnostics, STATUS_BAD_INPUT, folder, "%s", buffer_text(&why));
    bool is_narrowed = suite->filter->included.count + suite->filter->excluded.count > 0;
    for (size_t i = 0; ok && i < files.count; i++) {
        char *path = path_join(folder, files.items[i]);
        // A model beside the scenes may be only one that a scene draws.
        bool is_scene = fnmatch(USUAL_SCENES, path_base_name(path), 0) == 0
                            ? is_narrowed
                            : path_stands_for_scene(path) && has_orphan(suite, files.items[i]);
        ok = !is_scene || interner_find(taken, path, strlen(path)) != NO_INDEX ||
             refuse(diagnostics, "this one is left out", path);
        free(path);
    }
    buffer_finish(&why);
    string_array_finish(&files);
    return ok;
}

bool prune_check(const Suite *suite, const StringArray *inputs, Diagnostics *diagnostics) {
    if (suite->shard.count > 1 || suite->overrides->sets.count > 0) {
        return refuse(diagnostics,
                      suite->shard.count > 1 ? "a shard has only some"
                                             : "--set may leave out images of a family",
                      NULL);
    }
    Interner taken = {0};
    bool has_reference = suite->orphans.count == 0;
    for (size_t i = 0; i < suite->scenes.count; i++) {
        interner_add(&taken, suite->scenes.items[i].path, strlen(suite->scenes.items[i].path));
        has_reference |= file_exists(suite->cases[i].reference_path);
    }
    bool ok = true;
    for (size_t i = 0; ok && i < inputs->count; i++) {
        ok = file_is_folder(inputs->items[i])
                 ? takes_all_below(suite, inputs->items[i], &taken, diagnostics)
                 : refuse(diagnostics, "this is one file; give its folder", inputs->items[i]);
    }
    interner_finish(&taken);
    return ok && (has_reference ||
                  refuse(diagnostics, "none of these has a reference here; is it the right folder?",
                         suite->golden_folder));
}

static bool is_ours(const Suite *suite, const char *relative, const char *path) {
    Buffer file = {0};
    Buffer why = {0};
    char *renderer = file_is_within(suite->golden_folder, relative) &&
                             !input_set_has(suite->inputs, path) &&
                             file_read_regular(path, &file, &why)
                         ? png_find_text(&file, RENDERER_KEYWORD)
                         : NULL;
    bool ours = renderer != NULL;
    free(renderer);
    buffer_finish(&why);
    buffer_finish(&file);
    return ours;
}

void prune_orphans(Suite *suite, StringArray *deleted, Diagnostics *diagnostics) {
    // A family with an error is listed as one scene, so its references look like orphans.
    if (suite_count(suite, CASE_ERROR) > 0) {
        refuse(diagnostics, "some had errors, so nothing is deleted", NULL);
        return;
    }
    size_t kept = 0;
    for (size_t i = 0; i < suite->orphans.count; i++) {
        char *relative = suite->orphans.items[i];
        char *path = path_join(suite->golden_folder, relative);
        bool ours = is_ours(suite, relative, path);
        if (ours && output_remove(suite->golden_folder, path)) {
            array_push(deleted, path);
            free(relative);
            continue;
        }
        if (ours) {
            diagnostics_error(diagnostics, STATUS_WRITE_FAILED, path, "cannot delete: %s",
                              strerror(errno));
        }
        suite->orphans.items[kept++] = relative;
        free(path);
    }
    suite->orphans.count = kept;
}
