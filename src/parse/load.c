#include "parse/load.h"

#include "base/input.h"
#include "base/path.h"
#include "model/read.h"
#include "parse/load_textures.h"
#include "parse/parse.h"
#include "parse/paths.h"
#include "scene/lint.h"
#include "scene/materials.h"
#include "scene/orbit.h"

static bool read_source(Source *source, const SceneRequest *request, Diagnostics *diagnostics) {
    const char *path = request->path;
    const char *name = path_is_standard_stream(path) ? "<stdin>" : path;
    if (path_is_model(path)) {
        return source_init(source, name, &(Buffer){0}, diagnostics);
    }
    HeldFile own = {0};
    HeldFile *file = request->held && request->held->is_read ? request->held : &own;
    if (file == &own) {
        file_read(path, &own.contents, &own.why);
    }
    bool ok = file->why.size == 0;
    if (ok) {
        ok = source_init(source, name, &file->contents, diagnostics);
    } else {
        diagnostics_error(diagnostics, STATUS_BAD_INPUT, name, "cannot read the scene: %s",
                          file->why.data);
        hint_nearest_file(path, diagnostics);
    }
    held_file_finish(file);
    return ok;
}

static void fit_camera(Scene *scene, Diagnostics *diagnostics) {
    if (scene->settings.camera.kind != CAMERA_ORBIT) {
        return;
    }
    Bounds bounds = BOUNDS_EMPTY;
    scene_add_to_bounds(scene, &bounds);
    if (!orbit_fit(&scene->settings, &bounds)) {
        source_report(&scene->source, diagnostics, STATUS_BAD_INPUT,
                      scene->settings.spans[SETTING_CAMERA],
                      "the shapes are too large, or too far from the origin, for camera orbit");
    }
}

bool scene_load(Scene *scene, const SceneRequest *request, Stats *stats, Diagnostics *diagnostics) {
    *scene = (Scene){.caches = request->caches};
    double start = clock_seconds();
    size_t earlier_errors = diagnostics->errors;
    if (!read_source(&scene->source, request, diagnostics)) {
        return false;
    }
    scene_parse(scene, request->path, request->overrides, diagnostics);
    start = stats_charge(stats, STAGE_PARSE, start);

    // Even after a syntax error, so that one run reports both kinds.
    scene_load_textures(scene, request->decode_all, diagnostics);
    start = stats_charge(stats, STAGE_DECODE, start);

    if (diagnostics->errors == earlier_errors) {
        fit_camera(scene, diagnostics);
        scene_assign_materials(scene, request->overrides);
        scene_lint(scene, diagnostics);
    }
    diagnostics_sort_by_line(diagnostics);
    stats_charge(stats, STAGE_PARSE, start);
    stats->quads += scene->quad_count;
    stats->triangles += scene->triangle_count;
    return diagnostics->errors == earlier_errors;
}
