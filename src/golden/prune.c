#include "golden/prune.h"

#include <errno.h>
#include <fnmatch.h>
#include <string.h>

#include "base/output.h"
#include "base/path.h"
#include "batch/files.h"
#include "golden/trial.h"
#include "image/png_chunks.h"
#include "parse/load.h"
#include "parse/sole_model.h"

static bool refuse(Diagnostics *diagnostics, const char *cause, const char *path) {
    return diagnostics_error(diagnostics, STATUS_BAD_INPUT, path,
                             "--prune needs a run of all the scenes, and %s", cause);
}

// The path of a reference's scene, from the folder of references.
static const char SCENE_KEYWORD[] = "Scene";
// A reference of a family that options made, such as --turntable, and not its scene.
static const char VARIED_KEYWORD[] = "Varied by options";

// Whether the file would give that reference: by its name, as a family, or with its extension kept.
// Both paths are from their folders.
static bool may_give(const char *file, const char *reference) {
    size_t length = (size_t)(path_extension(file) - file);
    return strncmp(reference, file, length) == 0 && strchr(".-", reference[length]);
}

static bool has_orphan(const Suite *suite, const char *file) {
    bool found = false;
    for (size_t i = 0; i < suite->orphans.count; i++) {
        found |= may_give(file, suite->orphans.items[i]);
    }
    return found;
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

void prune_mark_reference(const Suite *suite, const char *scene, Buffer *png) {
    char *from = file_resolve(suite->golden_folder);
    char *to = file_resolve(scene);
    char *relative = path_from(from, to);
    if (file_is_regular(scene)) {
        png_add_text(png, SCENE_KEYWORD, relative);
    }
    if (options_make_families(suite->overrides)) {
        png_add_text(png, VARIED_KEYWORD, "1");
    }
    free(relative);
    free(to);
    free(from);
}

// What an orphan may still belong to.
typedef struct {
    const Suite *suite;
    StringArray paths, names; // of every file in the folders of scenes; a name is from its folder
    Interner taken;           // the resolved paths of this run's scenes
} Owners;

// A scene that ran has shown all its images, unless options decide which those are.
static bool may_own_more(const Owners *owners, const char *path, bool was_varied) {
    char *real = file_resolve(path);
    bool has_run = interner_find(&owners->taken, real, strlen(real)) != NO_INDEX;
    free(real);
    return !has_run || was_varied || path_stands_for_scene(path) ||
           options_make_families(owners->suite->overrides);
}

// A file that the reference may be from, or NULL. The caller frees it.
static char *find_owner(const Owners *owners, const char *orphan, const Buffer *png) {
    char *varied = png_find_text(png, VARIED_KEYWORD);
    char *recorded = png_find_text(png, SCENE_KEYWORD);
    char *owner = recorded ? path_join(owners->suite->golden_folder, recorded) : NULL;
    if (owner && !(file_exists(owner) && may_own_more(owners, owner, varied))) {
        free(owner);
        owner = NULL;
    }
    for (size_t i = 0; !owner && i < owners->paths.count; i++) {
        const char *path = owners->paths.items[i];
        if (may_give(owners->names.items[i], orphan) && !path_is_image(path) &&
            may_own_more(owners, path, varied)) {
            owner = string_copy(path);
        }
    }
    free(recorded);
    free(varied);
    return owner;
}

static bool is_stale(const Owners *owners, const char *orphan, const char *path,
                     Diagnostics *diagnostics) {
    const Suite *suite = owners->suite;
    Buffer png = {0};
    Buffer why = {0};
    char *renderer = file_is_within(suite->golden_folder, orphan) &&
                             !input_set_has(suite->inputs, path) &&
                             file_read_regular(path, &png, &why)
                         ? png_find_text(&png, RENDERER_KEYWORD)
                         : NULL;
    char *owner = renderer ? find_owner(owners, orphan, &png) : NULL;
    if (owner) {
        diagnostics_warning(diagnostics, path, "--prune keeps this, since it may be from '%s'",
                            owner);
        diagnostics_hint(diagnostics, "if it is stale, delete it yourself");
    }
    bool stale = renderer && !owner;
    free(owner);
    free(renderer);
    buffer_finish(&why);
    buffer_finish(&png);
    return stale;
}

static void list_owners(Owners *owners, const StringArray *folders) {
    for (size_t i = 0; i < folders->count; i++) {
        StringArray names = {0};
        Buffer why = {0};
        folder_list(folders->items[i], NULL, "*", &names, &why);
        for (size_t j = 0; j < names.count; j++) {
            array_push(&owners->names, names.items[j]);
            array_push(&owners->paths, path_join(folders->items[i], names.items[j]));
        }
        buffer_finish(&why);
        array_finish(&names);
    }
    for (size_t i = 0; i < owners->suite->scenes.count; i++) {
        char *real = file_resolve(owners->suite->scenes.items[i].path);
        interner_add(&owners->taken, real, strlen(real));
        free(real);
    }
}

void prune_find_stale(Suite *suite, const StringArray *inputs, StringArray *stale,
                      Diagnostics *diagnostics) {
    // A family with an error is listed as one scene, so its references look like orphans.
    if (suite_count(suite, CASE_ERROR) > 0) {
        refuse(diagnostics, "some had errors, so nothing is deleted", NULL);
        return;
    }
    if (suite_count_failures(suite) > 0) {
        diagnostics_warning(diagnostics, NULL, "some scenes failed, so --prune deletes nothing");
        return;
    }
    Owners owners = {.suite = suite};
    list_owners(&owners, inputs);
    size_t kept = 0;
    for (size_t i = 0; i < suite->orphans.count; i++) {
        char *orphan = suite->orphans.items[i];
        char *path = path_join(suite->golden_folder, orphan);
        if (is_stale(&owners, orphan, path, diagnostics)) {
            array_push(stale, path);
            free(orphan);
        } else {
            suite->orphans.items[kept++] = orphan;
            free(path);
        }
    }
    suite->orphans.count = kept;
    interner_finish(&owners.taken);
    string_array_finish(&owners.names);
    string_array_finish(&owners.paths);
}

bool prune_delete(const Suite *suite, const char *path, Diagnostics *diagnostics) {
    return output_remove(suite->golden_folder, path) ||
           diagnostics_error(diagnostics, STATUS_WRITE_FAILED, path, "cannot delete: %s",
                             strerror(errno));
}
