#include "order/surprises.h"

#include "order/projection.h"
#include "scene/lint.h"
#include "scene/orbit.h"
#include "scene/words.h"

typedef enum { SHOWN, CULLED, TOO_SMALL, OUT_OF_VIEW } Sight;

static Sight sight_of(const Scene *scene, const View *view, Part part) {
    Projection projection;
    project_part(&projection, scene, view, part);
    Sight sight = projection.vertex_count > 0 ? TOO_SMALL : OUT_OF_VIEW;
    for (int i = 0; i < projection.triangle_count; i++) {
        Triangle triangle = projected_triangle(&projection, i);
        if (projection.triangles[i].culled) {
            sight = CULLED;
        } else if (scene->settings.samples > 1 ||
                   box_holds_a_sample(triangle_box(&triangle), PIXEL_CENTRE)) {
            return SHOWN;
        }
    }
    return sight;
}

// The nearest and farthest depths of a box.
static Bounds depths_of(const View *view, const Bounds *box) {
    Bounds seen = BOUNDS_EMPTY;
    for (int i = 0; i < CUBE_POINTS; i++) {
        bounds_add(&seen, view_point(view, (Vector){(i & 1 ? box->high : box->low).x,
                                                    (i & 2 ? box->high : box->low).y,
                                                    (i & 4 ? box->high : box->low).z}));
    }
    return seen;
}

static const char *likely_cause(const Scene *scene, const View *view, Sight best) {
    enum { FAR_FOR_UNITS = 10 };
    Bounds box = BOUNDS_EMPTY;
    scene_add_to_bounds(scene, &box);
    Bounds seen = depths_of(view, &box);
    Vector centre = bounds_centre(&box);
    bool in_pixels = scene->settings.camera.kind == CAMERA_PIXELS;
    if (best == CULLED) {
        return "every side that is in view is culled; turn the shapes round, or use 'cull none'";
    }
    if (best == TOO_SMALL) {
        return in_pixels ? "under 'camera pixels' a unit is one pixel, and the shapes are smaller, "
                           "or edge-on"
                         : "the shapes are edge-on, or smaller than a pixel";
    }
    if (!in_pixels && centre.x >= 0 && centre.y >= 0 && MAX(centre.x, centre.y) >= FAR_FOR_UNITS &&
        seen.high.z >= view->near) {
        return "the coordinates look like pixels; add 'camera pixels'";
    }
    if (in_pixels && (seen.high.z < view->near || seen.low.z > view->far)) {
        return "under 'camera pixels', z runs from -1000 to 1000";
    }
    if (seen.high.z < view->near) {
        return "the shapes are behind the eye, or nearer than 'near'; the default eye is at z 3 "
               "and looks toward -z";
    }
    return seen.low.z > view->far
               ? "the shapes are beyond the camera's 'far'; 'camera orbit' finds them"
               : "the shapes are outside the view; 'camera orbit' finds them";
}

static void check_visible(const Scene *scene, const View *view, Diagnostics *diagnostics) {
    Sight best = OUT_OF_VIEW;
    for (uint32_t i = 0; best != SHOWN && i < scene->shapes.count; i++) {
        for (uint32_t facet = 0;
             best != SHOWN && facet < shape_facet_count(scene, &scene->shapes.items[i]); facet++) {
            Sight sight = sight_of(scene, view, part_of(i, facet, BOTH_HALVES));
            best = MIN(best, sight);
        }
    }
    if (best != SHOWN && scene->shapes.count > 0) {
        source_report(&scene->source, diagnostics, STATUS_OK, shape_span(scene->shapes.items),
                      "nothing is visible%s", scene->canvas_name ? " in this canvas" : "");
        diagnostics_hint(diagnostics, "%s", likely_cause(scene, view, best));
    }
}

// True when it warned.
static bool check_unit_sizes(const Scene *scene, Diagnostics *diagnostics) {
    enum { LARGEST_SWATCH = 4 }; // in an image this narrow, single pixels are meant
    const Settings *settings = &scene->settings;
    bool in_pixels = settings->camera.kind == CAMERA_PIXELS &&
                     MIN(settings->width, settings->height) > LARGEST_SWATCH;
    for (size_t i = 0; in_pixels && i < scene->shapes.count; i++) {
        if (scene->shapes.items[i].unit_size) {
            source_report(&scene->source, diagnostics, STATUS_OK,
                          shape_span(&scene->shapes.items[i]),
                          "this shape has no size, so under 'camera pixels' it is one pixel");
            diagnostics_hint(
                diagnostics,
                "give it 'size W H', 'rect X Y W H' or 'size auto', or use 'quad screen'");
            return true;
        }
    }
    return false;
}

// On screen, with the depth as z. Empty for a shape that has no place in depth.
static Bounds extent_of(const Scene *scene, const View *view, uint32_t index) {
    enum { MOST_FACETS = 2000 };
    const Shape *shape = &scene->shapes.items[index];
    uint32_t count = shape->screen ? 0 : shape_facet_count(scene, shape);
    Bounds extent = BOUNDS_EMPTY;
    for (uint32_t facet = 0; facet < count; facet += 1 + count / MOST_FACETS) {
        Projection projection;
        project_part(&projection, scene, view, part_of(index, facet, BOTH_HALVES));
        for (int i = 0; i < 3 * projection.triangle_count; i++) {
            const ScreenVertex *vertex =
                &projection.vertices[projection.triangles[i / 3].vertices[i % 3]];
            if (!projection.triangles[i / 3].culled) {
                bounds_add(&extent,
                           (Vector){vertex->position.x, vertex->position.y, vertex->depth});
            }
        }
    }
    return extent;
}

// Whether some of `later` may lie behind some of `earlier`.
static bool may_lie_behind(const Bounds *later, const Bounds *earlier) {
    return later->low.x < earlier->high.x && earlier->low.x < later->high.x &&
           later->low.y < earlier->high.y && earlier->low.y < later->high.y &&
           later->high.z - earlier->low.z > WRITING_SLACK * fabs(later->high.z);
}

// Plain OpenGL would let it hide what comes later and behind, though it covers nothing itself.
static bool only_writes_depth(const Scene *scene, const Shape *shape) {
    const State *state = &scene->states.items[shape->state];
    bool opaque = shape_material(scene, shape)->opaque;
    return state->depth_test && (!opaque || state->limits.masked_channels) &&
           (state->depth_write == DEPTH_WRITE_ON ||
            (state->depth_write == DEPTH_WRITE_AUTO && opaque &&
             state->limits.masked_channels == 0xF));
}

static void warn_of_depth_state(const Scene *scene, const Shape *shape, bool of_test,
                                Diagnostics *diagnostics) {
    const State *state = &scene->states.items[shape->state];
    Span span = of_test ? state->depth_test_span : state->depth_write_span;
    source_report(&scene->source, diagnostics, STATUS_OK, span.line > 0 ? span : shape_span(shape),
                  "sort %s ignores '%s', and always blends the farthest fragment first",
                  vocabulary_name(&SORT_WORDS, (int)scene->settings.sort),
                  of_test ? "depth-test off" : "depth-write on");
    hint_shape(scene, shape, diagnostics);
    diagnostics_hint(diagnostics,
                     "'sort none' draws in file order with the depth state, as OpenGL does%s",
                     of_test ? "; 'quad screen' is always in front" : "");
}

// Only where the state would change the picture, as far as boxes can tell.
static void check_depth_state(const Scene *scene, const View *view, Diagnostics *diagnostics) {
    enum { MOST_SHAPES = 2000 };   // half from the start and half from the end, where overlays are
    bool warned[2] = {true, true}; // of writing, and of the test
    for (size_t i = 0; i < scene->states.count; i++) {
        const State *state = &scene->states.items[i];
        warned[0] &= state->depth_write != DEPTH_WRITE_ON && !state->limits.masked_channels;
        warned[1] &= state->depth_test;
    }
    size_t count = warned[0] && warned[1] ? 0 : MIN(scene->shapes.count, MOST_SHAPES);
    Bounds *extents = memory_allocate(count, sizeof *extents);
    const Shape **shapes = memory_allocate(count, sizeof *shapes);
    for (size_t later = 0; later < count; later++) {
        size_t index = later < count / 2 ? later : scene->shapes.count - count + later;
        shapes[later] = &scene->shapes.items[index];
        extents[later] = extent_of(scene, view, (uint32_t)index);
        // A cube or a model may also lie behind itself.
        for (size_t earlier = 0; earlier < later + (shapes[later]->kind != SHAPE_QUAD); earlier++) {
            const Shape *untested = scene->states.items[shapes[later]->state].depth_test
                                        ? shapes[earlier]
                                        : shapes[later];
            bool of_test = !scene->states.items[untested->state].depth_test;
            if (!warned[of_test] && (of_test || only_writes_depth(scene, shapes[earlier])) &&
                may_lie_behind(&extents[later], &extents[earlier])) {
                warned[of_test] = true;
                warn_of_depth_state(scene, of_test ? untested : shapes[earlier], of_test,
                                    diagnostics);
            }
        }
    }
    free(shapes);
    free(extents);
}

void scene_warn_of_surprises(const Scene *scene, Diagnostics *diagnostics) {
    View view = view_of(&scene->settings);
    if (!check_unit_sizes(scene, diagnostics)) {
        check_visible(scene, &view, diagnostics);
    }
    if (sort_is_exact(scene->settings.sort)) {
        check_depth_state(scene, &view, diagnostics);
    }
}
