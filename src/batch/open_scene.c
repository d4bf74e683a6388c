#include "batch/open_scene.h"

#include "order/surprises.h"

bool scene_open(Scene *scene, ListedScene *listed, SceneRequest request, Stats *stats,
                Diagnostics *diagnostics) {
    request.path = listed->path;
    request.held = &listed->held;
    request.member = &listed->member;
    bool ok = scene_load(scene, &request, stats, diagnostics);
    for (size_t i = 0; ok && i <= scene->canvases.count; i++) {
        if (!scene_or_canvas(scene, i)->unused) {
            scene_warn_of_surprises(scene_or_canvas(scene, i), diagnostics);
        }
    }
    diagnostics_sort_by_line(diagnostics);
    return ok;
}
