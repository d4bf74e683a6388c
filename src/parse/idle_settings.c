#include "parse/idle_settings.h"

#include "scene/shape.h"

// Over the scene and the canvases that it draws.
typedef struct {
    bool has_geometry; // beyond quads that cover the screen
    bool has_backdrop, has_overridden_blend;
    bool reads_time, is_animated;
    bool ignores_alpha, has_shadows;
} Contents;

static Contents contents_of(Scene *scene) {
    Contents found = {.reads_time = scene->has_frames};
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        const Scene *one = scene_or_canvas(scene, i);
        found.has_overridden_blend |= one->has_overridden_blend;
        found.has_shadows |= one->has_shadows;
        found.has_backdrop |= one->settings.environment.shown;
        for (size_t j = 0; !found.has_geometry && j < one->shapes.count; j++) {
            found.has_geometry = !one->shapes.items[j].screen && !one->shapes.items[j].is_ground;
        }
        for (size_t j = 0; j < one->shader_uses.count; j++) {
            found.reads_time |= user_shader_reads_time(one->shader_uses.items[j].shader);
            found.ignores_alpha |= one->shader_uses.items[j].ignores_alpha;
        }
    }
    for (size_t i = 0; i < scene->models.count; i++) {
        found.is_animated |= scene->models.items[i].pose != NULL;
    }
    return found;
}

typedef struct {
    const Scene *scene;
    const Overrides *overrides;
    Diagnostics *diagnostics;
} Check;

static bool is_from_option(const Check *check, Setting setting) {
    return check->overrides->settings.spans[setting].line > 0 ||
           source_line_is_option(&check->scene->source, check->scene->settings.spans[setting].line);
}

static void warn(const Check *check, Span span, const char *message, const char *advice) {
    source_report(&check->scene->source, check->diagnostics, STATUS_OK, span, "%s", message);
    diagnostics_hint(check->diagnostics, "%s", advice);
}

// A scene may well keep these while it has only such quads; an option is meant for this picture.
static void check_screens(const Check *check, const Contents *contents) {
    static const char on_a_shape[] = "to put a shader on a shape, write a scene: 'shader PATH', "
                                     "then 'quad', 'cube' or 'model PATH'";
    const Span *spans = check->scene->settings.spans;
    if (is_from_option(check, SETTING_CAMERA) && !contents->has_backdrop) {
        warn(check, spans[SETTING_CAMERA],
             "the camera changes nothing: all that is drawn covers the screen", on_a_shape);
    }
    if (is_from_option(check, SETTING_SORT) && check->scene->settings.sort != SORT_EXACT) {
        warn(check, spans[SETTING_SORT],
             "the sort mode changes nothing: all that is drawn covers the screen", on_a_shape);
    }
    if (is_from_option(check, SETTING_SAMPLES) && check->scene->settings.samples > 1) {
        warn(check, spans[SETTING_SAMPLES],
             "samples smooth only the edges of shapes, and all that is drawn covers the screen",
             "draw it in a larger canvas, and show that with 'quad screen texture NAME'");
    }
}

static void check_model_options(const Check *check, const Contents *contents) {
    const SoleModel *sole = &check->overrides->sole;
    bool is_model = check->scene->subject == SUBJECT_MODEL;
    if (!is_model && sole->previews) {
        warn(check, (Span){0}, "a preview is of a model, so this is drawn as it is written",
             "leave 'preview' out; 'preview MODEL --print-scene' shows the lines of a preview");
    }
    if (!is_model && (sole->color || sole->up || sole->animation || sole->edges)) {
        warn(
            check, (Span){0},
            "--color, --up, --edges and --animation are for a model, and change nothing here",
            "in a scene, they are attributes: model PATH color COLOR up z edges 30 animation NAME");
    }
    if (sole->plays && check->scene->subject == SUBJECT_SCENE) {
        warn(check, (Span){0}, "--play is for a model or a shader, and changes nothing here",
             "give the frames, as in: --with 'vary t 0..1.9 step 0.1' --with 'time $t'");
    } else if (sole->plays && !is_model && !contents->reads_time) {
        warn(check, (Span){0}, "the shader does not read the time, so all frames are alike",
             "it can read iTime, u_time or time");
    } else if (sole->plays && is_model && !contents->is_animated) {
        warn(check, (Span){0}, "it has no animation to play", "--turntable 36 goes round it");
    }
}

static void check_ground(const Check *check, const Scene *one) {
    Span span = one->settings.spans[SETTING_GROUND];
    const View *view = &one->view;
    const float *clear = one->settings.clear;
    if (!one->settings.shadows) {
        if (!is_from_option(check, SETTING_SHADOWS)) {
            warn(check, span, "the ground shows only a shadow, and shadows are off",
                 "leave one of the two lines out");
        }
    } else if (one->ground.radius == 0) {
        warn(check, span, "the ground has no shape over it to cast a shadow",
             "it belongs beside the shapes, in their canvas if they have one; 'quad screen' casts "
             "none");
    } else if (view->perspective ? view->eye.y <= one->ground.centre.y : view->ahead.y >= 0) {
        warn(check, span,
             "the ground does not show, since the camera does not look at it from above",
             "raise the camera, as in --view 30,20 or 'camera orbit elevation 20'");
    } else if (!one->has_screens && clear[3] == 1 && clear[0] + clear[1] + clear[2] == 0) {
        warn(check, span, "the ground's shadow is black, and so is the background",
             "add --background white, or 'clear 0 0 0 0' for a transparent one");
    }
}

static void check_shadows(const Check *check, const Scene *one) {
    if (one->settings.ground.is_wanted) {
        check_ground(check, one);
    }
    if (!one->has_shadows) {
        return;
    }
    Span span = one->textures.items[one->shadow_map].span;
    bool has_shader = false;
    bool has_marks = false;
    for (size_t i = 0; i < one->shapes.count; i++) {
        const Shape *shape = &one->shapes.items[i];
        const Mesh *mesh = shape_mesh(one, shape);
        has_shader |= !shape->screen && shape_shader(one, shape);
        has_marks |= mesh && mesh->primitive->kind != OF_TRIANGLES && !mesh->primitive->wings;
    }
    if (has_marks) {
        warn(check, span, "splats, points and lines neither cast nor catch shadows",
             "only triangles, quads and cubes do");
    }
    if (has_shader) {
        warn(
            check, span,
            "a shape with a shader catches no shadow, and casts that of its own colour and texture",
            "to cast what the shader draws, put that in a canvas, and use the canvas as a texture");
    }
}

void scene_warn_of_idle_settings(Scene *scene, const Overrides *overrides,
                                 Diagnostics *diagnostics) {
    Check check = {scene, overrides, diagnostics};
    Contents contents = contents_of(scene);
    Span time = scene->settings.spans[SETTING_TIME];
    check_model_options(&check, &contents);
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        if (!scene_or_canvas(scene, i)->unused) {
            check_shadows(&check, scene_or_canvas(scene, i));
        }
    }
    if (scene->settings.shadows && !contents.has_shadows && !overrides->canvas) {
        warn(&check, scene->settings.spans[SETTING_SHADOWS], "no shape catches a shadow",
             "put 'light physical' above a quad, a cube or a model, or add a 'ground'");
    }
    if (!contents.has_geometry && scene->has_screens) {
        check_screens(&check, &contents);
    }
    if (scene->settings.has_time && !contents.reads_time && !contents.is_animated &&
        (time.line > 0 ? source_line_is_own(&scene->source, time.line) : true)) {
        warn(&check, time, "the time changes nothing: no model is animated, and no shader reads it",
             "a shader reads it as iTime, u_time or time; to move shapes, use 'vary'");
    }
    if (contents.ignores_alpha && is_from_option(&check, SETTING_CLEAR)) {
        warn(&check, scene->settings.spans[SETTING_CLEAR],
             "the background does not show: a Shadertoy file is drawn opaque, as on that site",
             "for its alpha to count, write a scene: 'shader PATH', then 'quad screen'");
    }
    const State *given = &overrides->state;
    if ((given->blend_span.line > 0 || given->equation_span.line > 0) &&
        !contents.has_overridden_blend) {
        warn(&check, (Span){0},
             "--blend and --equation are for transparent shapes, and all here are opaque",
             "for every shape, write a line: --with 'blend SRC DST', or --with 'equation NAME'");
    }
}
