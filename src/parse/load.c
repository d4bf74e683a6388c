#include "parse/load.h"

#include "base/input.h"
#include "base/path.h"
#include "model/read.h"
#include "parse/cameras.h"
#include "parse/expand/expand.h"
#include "parse/idle_settings.h"
#include "parse/load_textures.h"
#include "parse/parse.h"
#include "parse/sole_model.h"
#include "parse/words/paths.h"
#include "scene/canvas.h"
#include "scene/lint.h"
#include "scene/materials.h"
#include "scene/splats/project.h"
#include "scene/thinning.h"

bool path_stands_for_scene(const char *path) {
    return path_is_model(path) || path_is_shader(path);
}

static bool read_source(Source *source, const SceneRequest *request, Diagnostics *diagnostics) {
    const char *path = request->path;
    const char *name = path_is_standard_stream(path) ? "<stdin>" : path;
    Subject subject = subject_of(path);
    if (subject == SUBJECT_SHADER) {
        return source_init(source, name, &(Buffer){0}, diagnostics);
    }
    HeldFile own = {0};
    HeldFile *file = request->held && request->held->is_read ? request->held : &own;
    if (file == &own && subject == SUBJECT_MODEL) {
        sole_model_write(path, request->overrides, &own.contents);
    } else if (file == &own) {
        file_read(path, &own.contents, &own.why);
    }
    bool ok = file->why.size == 0;
    if (ok) {
        ok = source_init(source, name, &file->contents, diagnostics);
        source->is_generated = subject == SUBJECT_MODEL;
    } else {
        diagnostics_error(diagnostics, STATUS_BAD_INPUT, name, "cannot read the scene: %s",
                          file->why.data);
        hint_nearest_file(path, diagnostics);
    }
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
    if (read_source(&scene.source, request, &unreported) &&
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
    if (!read_source(&scene->source, request, diagnostics)) {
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
    start = stats_charge(stats, STAGE_PARSE, start);

    // Even after a syntax error, so that one run reports both kinds.
    scene_load_textures(scene, request, diagnostics);
    start = stats_charge(stats, STAGE_DECODE, start);

    bool sound = diagnostics->errors == earlier_errors;
    for (size_t i = 0; sound && i <= scene->canvases.count; i++) {
        Scene *one = scene_or_canvas(scene, i);
        if (!one->unused) {
            scene_assign_materials(one, request->overrides);
            start = stats_charge(stats, STAGE_PARSE, start);
            scene_project_splats(one);
            start = stats_charge(stats, STAGE_ORDER, start);
            stats->splats += one->splat_count;
            scene_lint(one, diagnostics);
            scene_thin_clouds(one);
            stats->quads += one->quad_count;
            stats->triangles += one->triangle_count;
        }
    }
    if (sound) {
        scene_warn_of_idle_settings(
            scene, request->overrides ? request->overrides : &(Overrides){0}, diagnostics);
    }
    stats_charge(stats, STAGE_PARSE, start);
    return diagnostics->errors == earlier_errors;
}
