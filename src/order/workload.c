#include "order/workload.h"

#include "base/stats.h"
#include "order/projection.h"

// In fragments; man/blendrender-scene.5 states these.
enum { LEAST_OF_A_FRAME = 100000, LEAST_OF_A_FACET = 100 };

static double samples_of(const Settings *settings) {
    return MIN(settings->samples, MOST_DRIVER_SAMPLES);
}

// From about one facet in every `stride`. Which ones cannot be foreseen, so no file can hide its
// large ones between them.
static double count_fragments(const Scene *scene, size_t stride) {
    View view = view_of(&scene->settings);
    uint64_t random = (uint64_t)(clock_seconds() * 1e9);
    double pixels = 0;
    size_t next = 0;
    for (uint32_t i = 0; i < scene->shapes.count; i++) {
        uint32_t count = shape_facet_count(scene, &scene->shapes.items[i]);
        while (next < count) {
            Projection projection;
            project_part(&projection, scene, &view, part_of(i, (uint32_t)next, BOTH_HALVES));
            pixels += projection_area(&projection);
            random = random * 6364136223846793005U + 1442695040888963407U;
            next += 1 + (random >> 33) % (2 * stride - 1);
        }
        next -= count;
    }
    return pixels * (double)stride * samples_of(&scene->settings);
}

// With a `margin`, it is only an estimate, from at least that many facets if it is near the limit.
static double count_all_fragments(Scene *scene, double margin) {
    double total = 0;
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        const Scene *one = scene_or_canvas(scene, i);
        double most =
            (double)one->settings.width * one->settings.height * samples_of(&one->settings);
        double stride =
            margin > 0 ? MAX_FRAGMENTS / most / margin / (double)(scene->canvases.count + 1) : 1;
        double count =
            one->unused ? 0
                        : count_fragments(one, one->is_stepped ? 1 : (size_t)CLAMP(stride, 1, 1e6));
        // However little a frame draws, it is cleared, and its shapes are sent to the driver.
        double facets = (double)(one->quad_count + one->triangle_count + one->footprint_count);
        double of_frame = fmax(fmax(count, most), LEAST_OF_A_FRAME + LEAST_OF_A_FACET * facets);
        total += count + (one->is_stepped ? (double)scene->last_frame * of_frame : 0);
    }
    return total;
}

bool scene_check_workload(Scene *scene, Diagnostics *diagnostics) {
    enum { FACETS_SAMPLED = 64, SAFETY = 8 };
    double count = count_all_fragments(scene, FACETS_SAMPLED) * SAFETY > MAX_FRAGMENTS
                       ? count_all_fragments(scene, 0)
                       : 0;
    if (count <= MAX_FRAGMENTS) {
        return true;
    }
    diagnostics_error(
        diagnostics, STATUS_BAD_INPUT, scene->source.name,
        "too much work: the shapes cover %.0f million fragments, and the limit is %.0f million",
        count / 1e6, MAX_FRAGMENTS / 1e6);
    if (scene->has_frames) {
        diagnostics_hint(diagnostics, "it looks a frame back, so its time takes %ld frames",
                         scene->last_frame + 1);
    }
    diagnostics_hint(diagnostics, "use fewer or smaller shapes, a smaller size, or fewer samples");
    return false;
}
