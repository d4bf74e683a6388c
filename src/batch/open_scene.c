#include "batch/open_scene.h"

#include <string.h>

#include "base/path.h"
#include "order/surprises.h"
#include "order/workload.h"

// By the hidden folder that it is in, or else by its own name.
static void hint_exclusion(const ListedScene *listed, Diagnostics *diagnostics) {
    const char *hidden = listed->name[0] == '.' ? listed->name : strstr(listed->name, "/.");
    hidden = hidden ? hidden + (hidden[0] == '/') : NULL;
    const char *name = hidden && strchr(hidden, '/') ? hidden : path_base_name(listed->path);
    diagnostics_hint(diagnostics, "if this file is not a scene, leave it out with --exclude '%.*s'",
                     (int)strcspn(name, "/"), name);
}

bool scene_open(Scene *scene, ListedScene *listed, SceneRequest request, Stats *stats,
                Diagnostics *diagnostics) {
    request.path = listed->path;
    request.held = &listed->held;
    request.member = &listed->member;
    request.may_be_foreign = listed->found;
    request.owns_models = listed->owns_models;
    bool ok =
        scene_load(scene, &request, stats, diagnostics) && scene_check_workload(scene, diagnostics);
    if (scene->is_foreign && listed->found) {
        hint_exclusion(listed, diagnostics);
    }
    for (size_t i = 0; ok && i <= scene->canvases.count; i++) {
        if (!scene_or_canvas(scene, i)->unused) {
            scene_warn_of_surprises(scene_or_canvas(scene, i), diagnostics);
        }
    }
    for (size_t i = listed->model_sizes.count; ok && i < scene->models.count; i++) {
        char *size = model_describe_size(scene->models.items[i].model);
        array_push(&listed->model_sizes,
                   string_printf("%s: %s", scene->models.items[i].path, size ? size : "empty"));
        free(size);
    }
    diagnostics_sort_by_line(diagnostics);
    return ok;
}

Settings scene_peek_at_settings(const ListedScene *listed, const Overrides *overrides) {
    HeldFile copy = {.is_read = listed->held.is_read};
    buffer_append(&copy.contents, listed->held.contents.data, listed->held.contents.size);
    return scene_read_settings(&(SceneRequest){
        .path = listed->path, .held = &copy, .member = &listed->member, .overrides = overrides});
}
