#include "parse/load.h"

#include <string.h>

#include "base/input.h"
#include "base/path.h"
#include "model/read.h"
#include "parse/cameras.h"
#include "parse/expand/expand.h"
#include "parse/idle_settings.h"
#include "parse/load_textures.h"
#include "parse/parse.h"
#include "parse/words/paths.h"
#include "scene/canvas.h"
#include "scene/frames.h"
#include "scene/lint.h"
#include "scene/materials.h"
#include "scene/splats/project.h"
#include "scene/thinning.h"
#include "scene/unset_uniforms.h"

// What the file holds, unless that is a model or a shader that can be read later.
static Subject read_subject(const SceneRequest *request, HeldFile *file) {
    Subject subject = subject_of_file(request->path);
    if (!file->is_read && (subject == SUBJECT_SCENE || subject == SUBJECT_SHADERTOY)) {
        file_read(request->path, &file->contents, &file->why);
    }
    return subject == SUBJECT_SCENE && !file_is_regular(request->path)
               ? subject_of_piped(&file->contents)
               : subject;
}

static bool lists_cameras(const char *path, const Buffer *contents) {
    const char *text = buffer_text(contents);
    return strcmp(path_extension(path), ".json") == 0 && strspn(text, "[{") > 0 &&
           (strstr(text, "\"img_name\"") || strstr(text, "\"transform_matrix\""));
}

static bool read_source(Scene *scene, const SceneRequest *request, Diagnostics *diagnostics) {
    const char *path = request->path;
    const char *name = path_is_standard_stream(path) ? "<stdin>" : path;
    HeldFile own = {0};
    HeldFile *file = request->held && request->held->is_read ? request->held : &own;
    scene->subject = read_subject(request, file);
    bool ok = file->why.size == 0;
    if (!ok) {
        diagnostics_error(diagnostics, STATUS_BAD_INPUT, name, "cannot read the scene: %s",
                          file->why.data);
        hint_nearest_file(path, diagnostics);
    } else if (scene->subject == SUBJECT_SCENE && lists_cameras(path, &file->contents)) {
        ok = diagnostics_error(diagnostics, STATUS_BAD_INPUT, name,
                               "this is a list of cameras, not a scene");
        diagnostics_hint(
            diagnostics,
            "draw a capture through them with: blendrender CAPTURE --cameras %s -d views", path);
    } else if (scene->subject != SUBJECT_SCENE &&
               !(scene->subject == SUBJECT_MODEL && file->is_read)) {
        scene->subject_file = file->contents;
        file->contents = (Buffer){0};
        ok = subject_write_scene(scene->subject, name, &scene->subject_file, request->overrides,
                                 &file->contents, diagnostics);
    }
    ok = ok && source_init(&scene->source, name, &file->contents, diagnostics);
    scene->source.is_generated = scene->subject != SUBJECT_SCENE;
    held_file_finish(file);
    return ok;
}

static bool choose_canvas(Scene *scene, const char *name, Diagnostics *diagnostics) {
    size_t goal = scene_find_canvas(scene, name);
    if (goal == scene->canvases.count) {
        return diagnostics_error(diagnostics, STATUS_BAD_INPUT, scene->source.name,
                                 "there is no canvas '%s'", name);
    }
    scene_mark_unused_canvases(scene, goal);
    return true;
}

Settings scene_read_settings(const SceneRequest *request) {
    Scene scene = {0};
    Diagnostics unreported = {0};
    ExpandRequest expansion = {request->path, request->overrides, request->member, NULL};
    if (read_source(&scene, request, &unreported) &&
        source_expand(&scene.source, &expansion, &unreported)) {
        scene_parse_settings(&scene, request->path, request->overrides, &unreported);
    }
    Settings settings = unreported.errors == 0 ? scene.settings : (Settings){0};
    diagnostics_finish(&unreported);
    scene_finish(&scene);
    return settings;
}

bool scene_load(Scene *scene, const SceneRequest *request, Stats *stats, Diagnostics *diagnostics) {
    *scene = (Scene){.caches = request->caches,
                     .depth = request->overrides ? request->overrides->depth : DEPTH_8};
    if (request->owns_models) {
        scene->caches.models = model_cache_create();
        scene->caches.own_textures = texture_cache_create();
    }
    double start = clock_seconds();
    size_t earlier_errors = diagnostics->errors;
    ExpandRequest expansion = {request->path, request->overrides, request->member, NULL};
    if (!read_source(scene, request, diagnostics)) {
        scene->is_foreign = scene->source.name != NULL; // it was read, and is not text
        return false;
    }
    if ((request->may_be_foreign && scene_reject_if_foreign(scene, diagnostics)) ||
        !source_expand(&scene->source, &expansion, diagnostics)) {
        return false;
    }
    scene_parse(scene, request->path, request->overrides, diagnostics);
    scene_mark_unused_canvases(scene, scene->canvases.count);
    const char *chosen = request->overrides ? request->overrides->canvas : NULL;
    if (diagnostics->errors == earlier_errors) {
        scene_settle_cameras(scene, diagnostics);
    }
    if (diagnostics->errors == earlier_errors && chosen) {
        choose_canvas(scene, chosen, diagnostics);
    }
    scene_settle_frames(scene, diagnostics);
    start = stats_charge(stats, STAGE_PARSE, start);

    // Even after a syntax error, so that one run reports both kinds.
    scene_load_textures(scene, request, diagnostics);
    start = stats_charge(stats, STAGE_DECODE, start);

    bool sound = diagnostics->errors == earlier_errors;
    Interner warned_shaders = {0};
    for (size_t i = 0; sound && i <= scene->canvases.count; i++) {
        Scene *one = scene_or_canvas(scene, i);
        if (!one->unused) {
            scene_assign_materials(one, request->overrides);
            start = stats_charge(stats, STAGE_PARSE, start);
            scene_project_splats(one);
            start = stats_charge(stats, STAGE_ORDER, start);
            stats->splats += one->splat_count;
            scene_lint(one, diagnostics);
            scene_warn_of_unset_uniforms(one, &warned_shaders, diagnostics);
            scene_thin_clouds(one);
            stats->quads += one->quad_count;
            stats->triangles += one->triangle_count;
        }
    }
    interner_finish(&warned_shaders);
    if (sound) {
        scene_warn_of_idle_settings(
            scene, request->overrides ? request->overrides : &(Overrides){0}, diagnostics);
    }
    stats_charge(stats, STAGE_PARSE, start);
    return diagnostics->errors == earlier_errors;
}
