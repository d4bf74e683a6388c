#include "batch/scene_list.h"

#include <string.h>

#include "base/input.h"
#include "base/interner.h"
#include "base/path.h"

static bool add_folder(SceneList *list, const char *folder, Diagnostics *diagnostics) {
    StringArray found = {0};
    Buffer why = {0};
    bool ok = folder_list(folder, ".txt", &found, &why) ||
              diagnostics_error(diagnostics, STATUS_BAD_INPUT, folder, "%s", buffer_text(&why));
    if (ok && found.count == 0) {
        ok = diagnostics_error(diagnostics, STATUS_BAD_INPUT, folder,
                               "no scenes found: there is no *.txt file below this folder");
    }
    for (size_t i = 0; i < found.count; i++) {
        array_push(list, (ListedScene){path_join(folder, found.items[i]),
                                       path_without_extension(found.items[i])});
    }
    buffer_finish(&why);
    string_array_finish(&found);
    return ok;
}

bool scene_list_collect(SceneList *list, const StringArray *inputs, Diagnostics *diagnostics) {
    bool ok = true;
    for (size_t i = 0; i < inputs->count; i++) {
        const char *input = inputs->items[i];
        if (path_is_standard_stream(input)) {
            array_push(list, (ListedScene){string_copy(input), string_copy("stdin")});
        } else if (file_is_folder(input)) {
            ok &= add_folder(list, input, diagnostics);
        } else {
            array_push(list, (ListedScene){string_copy(input),
                                           path_without_extension(path_base_name(input))});
        }
    }
    return ok;
}

bool scene_list_check_names(const SceneList *list, Diagnostics *diagnostics) {
    Interner names = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < list->count; i++) {
        const ListedScene *scene = &list->items[i];
        uint32_t first = interner_add(&names, scene->name, strlen(scene->name));
        if (first != i) {
            ok = diagnostics_error(diagnostics, STATUS_BAD_INPUT, NULL,
                                   "'%s' and '%s' would share the output '%s.png'",
                                   list->items[first].path, scene->path, scene->name);
            diagnostics_hint(diagnostics,
                             "give a folder that holds both, and their paths below it are kept");
        }
    }
    interner_finish(&names);
    return ok;
}

void scene_list_keep_shard(SceneList *list, Shard shard) {
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (shard.count == 0 || i % (size_t)shard.count == (size_t)shard.index - 1) {
            list->items[kept++] = list->items[i];
        } else {
            free(list->items[i].path);
            free(list->items[i].name);
        }
    }
    list->count = kept;
}

void scene_list_finish(SceneList *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].path);
        free(list->items[i].name);
    }
    array_finish(list);
}

char *scene_png_path(const char *folder, const char *name) {
    char *file = string_printf("%s.png", name);
    char *path = path_join(folder, file);
    free(file);
    return path;
}
