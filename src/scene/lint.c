#include "scene/lint.h"

#include <string.h>

#include "scene/coloring/coloring.h"
#include "scene/expect.h"
#include "scene/shape.h"
#include "scene/words.h"

typedef enum {
    IGNORED_FACTORS,
    MISSING_CONSTANT,
    STALE_EQUATION,
    STALE_PREMULTIPLY,
    SOLID_MASK,
    DEFRINGED,
    UNUSED_SOURCE1,
    UNUSED_UV,
    CLAMPED_EMISSION,
    MAP_LEFT_OUT, // and one more for each kind
} Finding;

typedef struct {
    const Scene *scene;
    Diagnostics *diagnostics;
    Interner reported;
} Lint;

// Many shapes follow one statement, which is reported once.
static bool is_new(Lint *lint, Finding finding, Span span) {
    uint32_t key[] = {finding, span.line};
    return interner_is_new(&lint->reported, key, sizeof key);
}

void hint_shape(const Scene *scene, const Shape *shape, Diagnostics *diagnostics) {
    char *name = shape_name(scene, shape);
    char *line = source_describe_line(&scene->source, shape->line, true);
    if (name) {
        diagnostics_hint(diagnostics, "this affects '%s' on %s", name, line);
    } else if (shape->line > 0) {
        diagnostics_hint(diagnostics, "this affects the shape on %s", line);
    }
    free(line);
    free(name);
}

static bool ignores_factors(const BlendRule *rule) {
    return (rule->equation == EQUATION_MIN || rule->equation == EQUATION_MAX) &&
           (rule->source != FACTOR_ONE || rule->destination != FACTOR_ONE);
}

static void check_state(Lint *lint, const Shape *shape) {
    const Source *source = &lint->scene->source;
    const State *state = &lint->scene->states.items[shape->state];
    const Blend *blend = &state->blend;
    // `blend A B` with `equation add max` names its factors for the colour, where they count.
    bool alpha_apart = blend->alpha.source != blend->color.source ||
                       blend->alpha.destination != blend->color.destination;
    const BlendRule *rule =
        !ignores_factors(&blend->color) && alpha_apart ? &blend->alpha : &blend->color;
    Span later = state->blend_span.line > state->equation_span.line ? state->blend_span
                                                                    : state->equation_span;
    if (blend->enabled && state->factors_named && ignores_factors(rule) &&
        is_new(lint, IGNORED_FACTORS, later)) {
        source_report(source, lint->diagnostics, STATUS_OK, later,
                      "equation '%s' ignores the blend factors %s and %s",
                      vocabulary_name(&EQUATION_WORDS, (int)rule->equation),
                      vocabulary_name(&FACTOR_WORDS, (int)rule->source),
                      vocabulary_name(&FACTOR_WORDS, (int)rule->destination));
        hint_shape(lint->scene, shape, lint->diagnostics);
        diagnostics_hint(lint->diagnostics, "'blend one one' says what really happens");
    }
    if (blend_uses_constant(blend) && !state->constant_given &&
        is_new(lint, MISSING_CONSTANT, state->blend_span)) {
        source_report(source, lint->diagnostics, STATUS_OK, state->blend_span,
                      "a constant factor with no blend-color uses 0 0 0 0");
        hint_shape(lint->scene, shape, lint->diagnostics);
        diagnostics_hint(lint->diagnostics, "put 'blend-color R G B A' above it");
    }
}

// Returns whether it warned, so that a hint may follow.
static bool warn_once(Lint *lint, Finding finding, Span span, const Shape *shape,
                      const char *message) {
    if (!is_new(lint, finding, span)) {
        return false;
    }
    source_report(&lint->scene->source, lint->diagnostics, STATUS_OK, span, "%s", message);
    if (span.line != shape->line) {
        hint_shape(lint->scene, shape, lint->diagnostics);
    }
    return true;
}

// State from further up, which the latest `blend` seems to have replaced.
static void check_leftovers(Lint *lint, const Shape *shape) {
    const State *state = &lint->scene->states.items[shape->state];
    const Blend *blend = &state->blend;
    if (blend_is_advanced(blend) && state->equation_span.line > 0 &&
        state->blend_span.line > state->equation_span.line) {
        char *message = string_printf("this changes nothing while equation '%s' is still in force",
                                      vocabulary_name(&EQUATION_WORDS, (int)blend->color.equation));
        if (warn_once(lint, STALE_EQUATION, state->blend_span, shape, message)) {
            diagnostics_hint(lint->diagnostics,
                             "add 'equation add', or use 'composite source-over'");
        }
        free(message);
    } else if (blend_uses_factors(blend) && state->composite_span.line > 0 &&
               blend->color.source == FACTOR_SRC_ALPHA &&
               !shape_material(lint->scene, shape)->opaque &&
               warn_once(lint, STALE_PREMULTIPLY, state->blend_span, shape,
                         "'composite' left 'premultiply on' in force, so alpha is applied twice")) {
        diagnostics_hint(lint->diagnostics,
                         "add 'premultiply off', or use 'composite source-over'");
    }
    if (state->mask != NO_INDEX && lint->scene->textures.items[state->mask].opaque &&
        warn_once(lint, SOLID_MASK, state->mask_span, shape, "this mask is solid everywhere")) {
        diagnostics_hint(lint->diagnostics, "a mask acts by its alpha, not its brightness");
    }
}

static void check_textures(Lint *lint, const Shape *shape) {
    const Scene *scene = lint->scene;
    const State *state = &scene->states.items[shape->state];
    const Blend *blend = &state->blend;
    const BoundTexture *texture =
        shape->texture == NO_INDEX ? NULL : &scene->textures.items[shape->texture];
    if (texture && texture->recipe.defringe && !texture->opaque && blend_is_source_over(blend) &&
        blend->color.source == FACTOR_ONE && !blend->premultiply &&
        warn_once(lint, DEFRINGED,
                  state->blend_span.line > 0 ? state->blend_span : shape_span(shape), shape,
                  "this blend takes premultiplied colour, but the texture is defringed as a "
                  "straight one")) {
        diagnostics_hint(lint->diagnostics,
                         texture->canvas ? "use 'blend over', or 'premultiply on'"
                                         : "if its file is premultiplied, declare it so: texture "
                                           "NAME PATH premultiplied; else use 'premultiply on'");
    }
    const Detail *detail = shape_detail(scene, shape);
    if (detail->has_uv && !texture && detail->source1_texture == NO_INDEX && state->shader == 0 &&
        warn_once(lint, UNUSED_UV, shape_span(shape), shape,
                  "'uv' does nothing without a texture or a shader")) {
        diagnostics_hint(lint->diagnostics, "add 'texture PATH' to this line");
    }
    if (detail->has_source1 && !blend_uses_source1(blend) &&
        warn_once(lint, UNUSED_SOURCE1, shape_span(shape), shape,
                  detail->source1_texture != NO_INDEX
                      ? "'src1-texture' does nothing without a src1 blend factor"
                      : "'src1' does nothing without a src1 blend factor")) {
        diagnostics_hint(lint->diagnostics,
                         "subpixel text uses: blend src1_color one_minus_src1_color");
    }
}

// A format of whole numbers clamps the source to 1, and only then multiplies it by alpha.
static void check_emission(Lint *lint, const Shape *shape) {
    const Mesh *mesh = shape_mesh(lint->scene, shape);
    const Material *material = shape_material(lint->scene, shape);
    if (!mesh || material->coloring->has_sides || format_is_float(lint->scene->settings.format) ||
        material->opaque || material->blend.premultiply ||
        material->blend.color.source != FACTOR_SRC_ALPHA || material->method != METHOD_BLEND) {
        return;
    }
    bool has_maps =
        mesh->textures[MAP_COLOR] != NO_INDEX || mesh->textures[MAP_EMISSION] != NO_INDEX;
    bool exceeds = false;
    for (int channel = 0; channel < 3; channel++) {
        float glow = mesh->shading.emission[channel];
        exceeds |= glow > 0 &&
                   (glow + (has_maps ? 0 : mesh->color[channel])) * shape->color[channel] > 1.01F;
    }
    if (exceeds && warn_once(lint, CLAMPED_EMISSION, shape_span(shape), shape,
                             "emission above 1 is clamped before alpha is applied")) {
        diagnostics_hint(lint->diagnostics, "'format rgba16f', or --format rgba16f, keeps it");
    }
}

static void check_maps(Lint *lint, const Shape *shape) {
    const Mesh *mesh = shape_mesh(lint->scene, shape);
    const Material *material = shape_material(lint->scene, shape);
    for (MapKind kind = 0; mesh && material->placed_maps && kind < MAP_COUNT; kind++) {
        if (mesh->textures[kind] != NO_INDEX && material->map_slots[kind] == 0 &&
            is_new(lint, MAP_LEFT_OUT + kind, shape_span(shape))) {
            source_report(&lint->scene->source, lint->diagnostics, STATUS_OK, shape_span(shape),
                          "material '%s' needs more than 16 samplers, so its %s map is left out",
                          material->placed_maps->name, map_name(kind));
        }
    }
}

// An exact order comes from the shapes' planes, before any shader has run.
static bool check_written_depth(const Scene *scene, Diagnostics *diagnostics) {
    size_t ordered = 0;
    const Shape *writer = NULL;
    for (size_t i = 0; scene->shader_uses.count > 0 && i < scene->shapes.count; i++) {
        const Shape *shape = &scene->shapes.items[i];
        const ShaderUse *use = shape_shader(scene, shape);
        ordered += shape_facet_count(scene, shape);
        writer = !writer && use && use->shader->writes_depth ? shape : writer;
    }
    if (!writer || ordered < 2 || !sort_is_exact(scene->settings.sort)) {
        return true;
    }
    source_report(&scene->source, diagnostics, STATUS_BAD_INPUT, shape_shader(scene, writer)->span,
                  "the shader writes gl_FragDepth, but sort %s orders fragments by their shapes",
                  vocabulary_name(&SORT_WORDS, (int)scene->settings.sort));
    diagnostics_hint(diagnostics, "'sort none' and 'sort distance' test and write that depth");
    return false;
}

bool scene_check_sort(const Scene *scene, Diagnostics *diagnostics) {
    SortMode sort = scene->settings.sort;
    uint32_t reported = NO_INDEX; // a state
    for (size_t i = 0;
         (sort == SORT_WEIGHTED || sort == SORT_STOCHASTIC) && i < scene->shapes.count; i++) {
        const Shape *shape = &scene->shapes.items[i];
        const Material *material = shape_material(scene, shape);
        if (!material->opaque && !shape->screen && !blend_is_source_over(&material->blend) &&
            shape->state != reported) {
            reported = shape->state;
            source_report(&scene->source, diagnostics, STATUS_BAD_INPUT, shape_span(shape),
                          "sort %s can only blend source-over, and this shape does not",
                          vocabulary_name(&SORT_WORDS, (int)sort));
            diagnostics_hint(diagnostics, "use 'blend over' and 'equation add', or 'sort exact'");
        }
    }
    return reported == NO_INDEX && check_written_depth(scene, diagnostics);
}

void scene_lint(const Scene *scene, Diagnostics *diagnostics) {
    if (source_as_written(&scene->source)->size == 0 && scene->shapes.count == 0 &&
        !scene->canvas_name && scene->models.count == 0) {
        diagnostics_warning(diagnostics, scene->source.name,
                            "the scene is empty, so only the default background is drawn");
    }
    Lint lint = {.scene = scene, .diagnostics = diagnostics};
    for (size_t i = 0; i < scene->shapes.count; i++) {
        const Shape *shape = &scene->shapes.items[i];
        if (i == 0 || shape->state != shape[-1].state) {
            check_state(&lint, shape);
            check_leftovers(&lint, shape);
        }
        if (i == 0 || shape->material != shape[-1].material || shape->detail > 0) {
            check_textures(&lint, shape);
        }
        check_emission(&lint, shape);
        check_maps(&lint, shape);
    }
    scene_check_sort(scene, diagnostics);
    interner_finish(&lint.reported);
}

// Whether a warning has already said why the picture may be blank. Those about a model's file do
// not, unless its material is invisible.
static bool is_explained(const Scene *scene, const Diagnostics *diagnostics) {
    size_t of_models = 0;
    for (size_t i = 0; i < scene->models.count; i++) {
        of_models += scene->models.items[i].model->warnings.count;
    }
    return diagnostics->warnings > of_models ||
           (of_models > 0 && scene->meshes.count > 0 && scene->meshes.items->color[3] == 0);
}

void scene_warn_if_blank(const Scene *scene, const Image *image, Diagnostics *diagnostics) {
    const Settings *settings = &scene->settings;
    uint8_t background[4];
    resolve_pixels(&(ResolveRules){SAMPLE_FLOAT, settings->linear, true,
                                   settings->alpha == ALPHA_STRAIGHT, false},
                   settings->clear, 1, background);
    const uint8_t *samples = image->samples;
    size_t pixel_size = image_row_size(image) / (size_t)image->width;
    uint8_t first[4];
    scene_pixel(scene, image, 0, 0, first);
    if (scene->shapes.count == 0 || scene->expectations.count > 0 ||
        is_explained(scene, diagnostics) ||
        memcmp(first, background, settings->alpha == ALPHA_OPAQUE ? 3 : 4) != 0 ||
        memcmp(samples, samples + pixel_size, image_size(image) - pixel_size) != 0) {
        return;
    }
    source_report(&scene->source, diagnostics, STATUS_OK, shape_span(scene->shapes.items),
                  "the picture equals its background");
    diagnostics_hint(diagnostics,
                     "the shapes may have its colour, or no alpha; try --with 'clear gray', "
                     "or 'blendrender explain'");
}

// `coverage` stands for a texel's alpha.
static bool exceeds_alpha(const Scene *scene, const Shape *shape, int corner, float coverage) {
    const Blend *blend = &shape_material(scene, shape)->blend;
    if (shape_material(scene, shape)->method == METHOD_COVERAGE) {
        return false;
    }
    BlendInputs inputs;
    memcpy(inputs.source, shape_corner_color(scene, shape, corner), sizeof(vec4));
    memcpy(inputs.source1, shape_detail(scene, shape)->source1, sizeof(vec4));
    memcpy(inputs.destination, scene->settings.clear, sizeof(vec4));
    inputs.source[3] *= coverage;
    for (int channel = 0; blend->premultiply && channel < 3; channel++) {
        inputs.source[channel] *= inputs.source[3];
    }
    vec4 result;
    blend_evaluate(blend, &inputs, result);
    glm_vec4_clamp(result, 0, 1);
    return glm_vec4_max(result) > result[3] + 0.01F;
}

static const Shape *first_to_exceed_alpha(const Scene *scene, bool guess_texels) {
    for (size_t i = 0; i < scene->shapes.count; i++) {
        const Shape *shape = &scene->shapes.items[i];
        bool has_holes =
            shape->texture != NO_INDEX && !scene->textures.items[shape->texture].opaque;
        if (blend_is_advanced(&shape_material(scene, shape)->blend) || shape_shader(scene, shape) ||
            shape_material(scene, shape)->tints_through || (has_holes && !guess_texels)) {
            continue;
        }
        for (int corner = 0; corner < 4; corner++) {
            if (exceeds_alpha(scene, shape, corner, has_holes ? 0.5F : 1)) {
                return shape;
            }
        }
    }
    return NULL;
}

void scene_warn_of_excess_color(const Scene *scene, size_t clipped_pixels,
                                Diagnostics *diagnostics) {
    // Captures have splats that are brighter than white, which their trainer's images clip as well.
    if (scene->settings.alpha != ALPHA_STRAIGHT || scene->is_backed ||
        (scene->splat_count > 0 && clipped_pixels > 0)) {
        return;
    }
    const Shape *shape = first_to_exceed_alpha(scene, clipped_pixels > 0);
    if (!shape && clipped_pixels == 0) {
        return;
    }
    char *where = clipped_pixels > 0
                      ? string_printf("in %zu pixel%s", clipped_pixels, plural(clipped_pixels))
                      : string_copy("over the background");
    source_report(&scene->source, diagnostics, STATUS_OK, shape ? shape_span(shape) : (Span){0},
                  "additive colour exceeds alpha %s, which a transparent PNG cannot hold", where);
    free(where);
    if (shape && shape_detail(scene, shape)->name.line > 0) {
        hint_shape(scene, shape, diagnostics);
    }
    diagnostics_hint(diagnostics, "'blend over' and 'blend additive' keep alpha in step; "
                                  "'alpha raw' or an opaque 'clear' keeps the colour");
}
