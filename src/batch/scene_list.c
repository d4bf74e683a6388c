#include "batch/scene_list.h"

#include <limits.h>
#include <string.h>

#include "base/input.h"
#include "base/interner.h"
#include "base/path.h"
#include "base/threads.h"
#include "model/read.h"
#include "parse/load.h"
#include "parse/survey.h"

static void hint_inclusion(const char *folder, Diagnostics *diagnostics) {
    StringArray files = {0};
    Buffer why = {0};
    folder_list(folder, NULL, "*", &files, &why);
    for (size_t i = 0; i < files.count; i++) {
        if (path_stands_for_scene(files.items[i])) {
            diagnostics_hint(diagnostics, "to take files like '%s', add --include '*%s'%s",
                             files.items[i], path_extension(files.items[i]),
                             path_is_model(files.items[i])
                                 ? "; --preview then gives models their materials"
                                 : "");
            break;
        }
    }
    buffer_finish(&why);
    string_array_finish(&files);
}

bool warn_of_files_left_out(const char *folder, const FileFilter *filter, const char *glob,
                            const char *fate, Diagnostics *diagnostics) {
    StringArray files = {0};
    Buffer why = {0};
    Buffer names = {0};
    if (filter->included.count == 0) {
        folder_list(folder, &(FileFilter){.excluded = filter->excluded}, glob, &files, &why);
    }
    size_t count = files.count;
    for (size_t i = 0; i < count; i++) {
        buffer_printf(&names, "%s'%s'", i > 0 ? ", " : "", files.items[i]);
    }
    if (count > 0) {
        diagnostics_warning(diagnostics, folder, "%zu file%s %s %s: %s", count, plural(count),
                            count == 1 ? "is" : "are", fate, names.data);
    }
    buffer_finish(&names);
    buffer_finish(&why);
    string_array_finish(&files);
    return count > 0;
}

static void keep_models(const char *folder, StringArray *names) {
    size_t kept = 0;
    for (size_t i = 0; i < names->count; i++) {
        char *path = path_join(folder, names->items[i]);
        if (path_is_model(path)) {
            names->items[kept++] = names->items[i];
        } else {
            free(names->items[i]);
        }
        free(path);
    }
    names->count = kept;
}

static bool add_folder(SceneList *list, const char *folder, const FileFilter *filter,
                       Diagnostics *diagnostics) {
    StringArray found = {0};
    Buffer why = {0};
    bool ok = folder_list(folder, filter, USUAL_SCENES, &found, &why) ||
              diagnostics_error(diagnostics, STATUS_BAD_INPUT, folder, "%s", buffer_text(&why));
    if (ok && filter->usual &&
        warn_of_files_left_out(folder, filter, UNREAD_MODEL_FILES, "left out", diagnostics)) {
        diagnostics_hint(diagnostics, "this format is not read; preview one of them by its name to "
                                      "learn how to convert it");
    }
    if (filter->usual && filter->included.count == 0) {
        keep_models(folder, &found);
    }
    if (ok && found.count == 0) {
        ok = diagnostics_error(diagnostics, STATUS_BAD_INPUT, folder, "no scenes found: %s",
                               filter->included.count + filter->excluded.count > 0
                                   ? "--include and --exclude leave no file below this folder"
                               : filter->usual ? "there is no " MODEL_FORMATS
                                                 " file below this folder"
                                               : "there is no *.txt file below this folder");
        hint_inclusion(folder, diagnostics);
    }
    for (size_t i = 0; i < found.count; i++) {
        array_push(list, (ListedScene){.path = path_join(folder, found.items[i]),
                                       .name = path_without_extension(found.items[i]),
                                       .found = true});
    }
    buffer_finish(&why);
    string_array_finish(&found);
    return ok;
}

void scene_list_add_file(SceneList *list, const char *path) {
    array_push(list, (ListedScene){.path = string_copy(path),
                                   .name = path_is_standard_stream(path)
                                               ? string_copy("stdin")
                                               : path_without_extension(path_base_name(path))});
}

bool scene_list_collect(SceneList *list, const StringArray *inputs, const FileFilter *filter,
                        Diagnostics *diagnostics) {
    bool ok = true;
    for (size_t i = 0; i < inputs->count; i++) {
        const char *input = inputs->items[i];
        if (!path_is_standard_stream(input) && file_is_folder(input)) {
            ok &= add_folder(list, input, filter, diagnostics);
        } else {
            scene_list_add_file(list, input);
        }
    }
    return ok;
}

typedef struct {
    const SceneList *list;
    const Overrides *overrides;
    Survey *surveys;
} Surveying;

static void survey_one(void *context, size_t index) {
    const Surveying *surveying = context;
    scene_survey(surveying->list->items[index].path, surveying->overrides,
                 surveying->list->count == 1, &surveying->surveys[index]);
}

// Moves models or shaders to `files`, with the files that each names. `known` has those seen so
// far.
static void follow(StringArray *paths, void (*list_files)(const char *, StringArray *),
                   Interner *known, StringArray *files) {
    for (size_t i = 0; i < paths->count; i++) {
        array_push(files, paths->items[i]);
        if (interner_is_new(known, paths->items[i], strlen(paths->items[i]))) {
            list_files(paths->items[i], files);
        }
    }
    array_finish(paths);
}

// The files of models, each with the first scene that needs it.
typedef struct {
    Interner files;
    ARRAY(ListedScene *) scenes;
} Claims;

static void claim(Claims *claims, const char *path, ListedScene *scene) {
    Buffer key = {0};
    cache_key_add_file(&key, path);
    uint32_t known = interner_add(&claims->files, key.data, key.size);
    if (known == claims->scenes.count) {
        array_push(&claims->scenes, scene);
    } else if (claims->scenes.items[known] != scene) {
        claims->scenes.items[known]->owns_models = scene->owns_models = false;
    }
    buffer_finish(&key);
}

static void add_inputs(InputSet *inputs, ListedScene *scene, Survey *survey, Interner *known,
                       Claims *claims) {
    const char *reader = scene->path;
    size_t first_of_models = survey->files.count;
    scene->owns_models = survey->models.count > 0 && survey->members.count == 0;
    follow(&survey->models, model_list_files, known, &survey->files);
    for (size_t i = first_of_models; i < survey->files.count; i++) {
        claim(claims, survey->files.items[i], scene);
    }
    follow(&survey->shaders, user_shader_list_files, known, &survey->files);
    input_set_add(inputs, reader, INPUT_SOURCE, reader);
    for (size_t i = 0; i < survey->files.count; i++) {
        input_set_add(inputs, survey->files.items[i], INPUT_SOURCE, reader);
    }
    string_array_finish(&survey->files);
}

static void listed_scene_finish(ListedScene *scene) {
    string_array_finish(&scene->model_sizes);
    free(scene->counterpart);
    string_array_finish(&scene->member);
    held_file_finish(&scene->held);
    free(scene->name);
    free(scene->path);
}

// A value keeps to one file name, whatever it holds.
static void append_value(Buffer *name, const char *value) {
    for (const char *at = value; *at; at++) {
        bool is_awkward = (uint8_t)*at <= ' ' || strchr("/\\:*?<>|", *at);
        buffer_append(name, is_awkward ? "_" : at, *at != '"' && *at != '#');
    }
}

// Like its photograph, unless another view has that name too.
static void append_view_name(Buffer *name, const StringArray *views, size_t view) {
    bool is_shared = false;
    for (size_t i = 0; i < views->count; i++) {
        is_shared |= i != view && strcmp(views->items[i], views->items[view]) == 0;
    }
    for (const char *at = views->items[view]; *at; at++) {
        buffer_append(name, (uint8_t)*at < ' ' ? "_" : at, 1);
    }
    if (is_shared) {
        buffer_printf(name, "-%zu", view);
    }
}

// Where several scenes are drawn from trained views, each has a folder for them.
static char *member_name(const char *family, const StringArray *values, const StringArray *views,
                         bool is_alone) {
    Buffer name = {0};
    size_t view = strtoul(values->items[0], NULL, 10);
    if (view < views->count) {
        buffer_printf(&name, "%s%s", is_alone ? "" : family, is_alone ? "" : "/");
        append_view_name(&name, views, view);
    } else {
        buffer_append_text(&name, family);
    }
    for (size_t i = view < views->count; i < values->count; i++) {
        buffer_append_text(&name, "-");
        append_value(&name, values->items[i]);
    }
    return buffer_release(&name);
}

// Takes over the scene.
static void add_members(SceneList *list, ListedScene *scene, Survey *survey,
                        const StringArray *views, bool is_alone) {
    scene->held = survey->held;
    if (survey->members.count == 0) {
        array_push(list, *scene);
        return;
    }
    for (size_t i = 0; i < survey->members.count; i++) {
        ListedScene member = {string_copy(scene->path),
                              member_name(scene->name, &survey->members.items[i], views, is_alone),
                              {.is_read = scene->held.is_read},
                              scene->found,
                              survey->members.items[i],
                              .owns_models = false};
        buffer_append(&member.held.contents, scene->held.contents.data, scene->held.contents.size);
        array_push(list, member);
    }
    array_finish(&survey->members);
    listed_scene_finish(scene);
}

// One model often comes in several formats.
static void keep_extensions_of_namesakes(SceneList *list) {
    Interner names = {0};
    size_t *counts = memory_zeroed(list->count, sizeof *counts);
    for (size_t i = 0; i < list->count; i++) {
        counts[interner_add(&names, list->items[i].name, strlen(list->items[i].name))]++;
    }
    for (ListedScene *scene = list->items; scene < list->items + list->count; scene++) {
        char *name = scene->name;
        if (counts[interner_find(&names, name, strlen(name))] > 1 && path_is_model(scene->path)) {
            scene->name = string_printf("%s%s", name, path_extension(scene->path));
            free(name);
        }
    }
    free(counts);
    interner_finish(&names);
}

bool scene_list_survey(SceneList *list, const Overrides *overrides, InputSet *inputs) {
    if (overrides->sole.previews && list->count > 1) {
        keep_extensions_of_namesakes(list);
    }
    Interner known = {0};
    Claims claims = {0};
    bool has_shaders = false;
    SceneList scenes = *list;
    Surveying surveying = {&scenes, overrides, memory_allocate(scenes.count, sizeof(Survey))};
    parallel_for(scenes.count, processor_count(), survey_one, &surveying);
    *list = (SceneList){0};
    for (size_t i = 0; i < scenes.count; i++) {
        has_shaders |= surveying.surveys[i].has_shaders;
        add_inputs(inputs, &scenes.items[i], &surveying.surveys[i], &known, &claims);
    }
    for (size_t i = 0; i < scenes.count; i++) {
        add_members(list, &scenes.items[i], &surveying.surveys[i], &overrides->view_names,
                    scenes.count == 1);
    }
    array_finish(&claims.scenes);
    interner_finish(&claims.files);
    array_finish(&scenes);
    interner_finish(&known);
    free(surveying.surveys);
    return has_shaders;
}

void scene_list_keep_first(SceneList *list) {
    scene_list_keep_shard(list, (Shard){1, INT_MAX});
}

static void hint_other_name(const ListedScene *first, const ListedScene *second,
                            Diagnostics *diagnostics) {
    const char *extension = path_extension(second->path);
    if (second->member.count > 0) {
        diagnostics_hint(diagnostics,
                         "a family's images are named by its values, which must differ");
    } else if (strcmp(path_extension(first->path), extension) == 0) {
        diagnostics_hint(diagnostics,
                         "give a folder that holds both, and their paths below it are kept");
    } else if (second->found) {
        diagnostics_hint(diagnostics, "rename one, or leave it out with --exclude '%s'",
                         path_base_name(second->path));
    } else {
        diagnostics_hint(diagnostics, "rename one, or give each a run with a folder of its own");
    }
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
            hint_other_name(&list->items[first], scene, diagnostics);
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
            listed_scene_finish(&list->items[i]);
        }
    }
    list->count = kept;
}

void scene_list_finish(SceneList *list) {
    for (size_t i = 0; i < list->count; i++) {
        listed_scene_finish(&list->items[i]);
    }
    array_finish(list);
}

char *scene_image_path(const char *folder, const char *name, const char *extension) {
    char *file = string_printf("%s%s", name, extension);
    char *path = path_join(folder, file);
    free(file);
    return path;
}
