// Warns of a state statement that does nothing to any shape while it is in force.
#include "parse/statements/parser.h"
#include "scene/coloring/coloring.h"
#include "scene/shape.h"

typedef struct {
    // Putting a default back is tidiness, and asks for nothing.
    bool (*is_default)(const State *state);
    // NULL if it acts on any shape.
    bool (*acts_on)(const Scene *scene, const Shape *shape);
    const char *needs, *advice; // where shapes follow, and it acts on none
} Rule;

static const State *state_of(const Scene *scene, const Shape *shape) {
    return &scene->states.items[shape->state];
}

static bool blends_over(const State *state) {
    return blend_is_source_over(&state->blend);
}

static bool adds(const State *state) {
    return state->blend.color.equation == EQUATION_FUNC_ADD &&
           state->blend.alpha.equation == EQUATION_FUNC_ADD;
}

#define IS_DEFAULT(name, condition)                                                                \
    static bool name(const State *state) {                                                         \
        return condition;                                                                          \
    }

IS_DEFAULT(is_straight, !state->blend.premultiply)
IS_DEFAULT(keeps_all, state->discard == 0)
IS_DEFAULT(tests_depth, state->depth_test)
IS_DEFAULT(may_write_depth, state->depth_write != DEPTH_WRITE_OFF)
IS_DEFAULT(culls_nothing, state->cull == CULL_NONE)
IS_DEFAULT(adds_no_light, state->light == LIGHT_AUTO || state->light == LIGHT_OFF)
IS_DEFAULT(has_no_points, state->point_size == 0)
IS_DEFAULT(has_no_lines, state->line_width == 0)
IS_DEFAULT(has_no_mask, state->mask == NO_INDEX)
IS_DEFAULT(has_no_scissor, !state->limits.scissored)
IS_DEFAULT(writes_all_channels, state->limits.masked_channels == 0)
IS_DEFAULT(covers_whole_pixels, !state->alpha_to_coverage)

static bool takes_constant(const Scene *scene, const Shape *shape) {
    return blend_uses_constant(&state_of(scene, shape)->blend);
}

static bool takes_light(const Scene *scene, const Shape *shape) {
    return !shape->screen && !shape_shader(scene, shape) && !shape_is_splats(scene, shape);
}

static bool has_sides(const Scene *scene, const Shape *shape) {
    return !shape_is_splats(scene, shape);
}

static bool is_tone_mapped(const Scene *scene, const Shape *shape) {
    return shape_coloring(scene, shape)->uses_environment;
}

static bool is_points(const Scene *scene, const Shape *shape) {
    return shape_mesh(scene, shape) && shape_mesh(scene, shape)->primitive->kind == OF_POINTS;
}

static bool is_lines(const Scene *scene, const Shape *shape) {
    return shape_mesh(scene, shape) && shape_mesh(scene, shape)->primitive->kind == OF_LINES;
}

static bool is_shaded(const Scene *scene, const Shape *shape) {
    return shape_shader(scene, shape) != NULL;
}

// A statement without a row has no default, and acts on any shape.
static const Rule RULES[STATEMENT_COUNT] = {
    [STATEMENT_BLEND] = {.is_default = blends_over},
    [STATEMENT_COMPOSITE] = {.is_default = blends_over},
    [STATEMENT_EQUATION] = {.is_default = adds},
    [STATEMENT_PREMULTIPLY] = {.is_default = is_straight},
    [STATEMENT_DISCARD] = {.is_default = keeps_all},
    [STATEMENT_DEPTH_TEST] = {.is_default = tests_depth},
    [STATEMENT_DEPTH_WRITE] = {.is_default = may_write_depth},
    [STATEMENT_CULL] = {culls_nothing, has_sides, "has a front and a back",
                        "a splat always faces the camera"},
    [STATEMENT_MASK] = {.is_default = has_no_mask},
    [STATEMENT_SCISSOR] = {.is_default = has_no_scissor},
    [STATEMENT_COLOR_MASK] = {.is_default = writes_all_channels},
    [STATEMENT_ALPHA_TO_COVERAGE] = {.is_default = covers_whole_pixels},
    [STATEMENT_BLEND_COLOR] = {NULL, takes_constant, "blends with a constant factor",
                               "use one, as in: blend constant_color one_minus_constant_color"},
    [STATEMENT_LIGHT] =
        {adds_no_light, takes_light, "can be lit",
         "'quad screen' and splats are never lit, and a shader does its own lighting"},
    [STATEMENT_TONE_MAP] =
        {NULL, is_tone_mapped, "has a physical material",
         "put 'light physical' above a quad or a model; a shader maps its own tones"},
    [STATEMENT_POINT_SIZE] = {has_no_points, is_points, "is a model with points",
                              "it sizes the points of a cloud; leave it out"},
    [STATEMENT_LINE_WIDTH] = {has_no_lines, is_lines, "is a model with lines",
                              "it sizes the lines that a model's file has, and its 'edges'"},
    [STATEMENT_UNIFORM] = {NULL, is_shaded, "has a shader",
                           "put it above the shapes of its shader"},
    [STATEMENT_INPUT] = {NULL, is_shaded, "has a shader", "put it above the shapes of its shader"},
};

// A line in a loop is idle only if it is in every turn.
static bool is_first_use(Parser *parser, Span span) {
    const Source *source = parser->lexer.source;
    uintptr_t key[] = {(uintptr_t)source_file_of(source, span.line),
                       source_written_line(source, span.line)};
    return interner_is_new(&parser->used_lines, key, sizeof key);
}

static void close_request(Parser *parser, Statement statement, bool is_replaced) {
    StateRequest *request = &parser->requests[statement];
    const Scene *scene = parser->scene;
    const Rule *rule = &RULES[statement];
    bool acts = statement == STATEMENT_TONE_MAP && scene->settings.environment.shown;
    for (size_t i = request->first_shape;
         request->span.line > 0 && !acts && i < scene->shapes.count; i++) {
        acts = !rule->acts_on || rule->acts_on(scene, &scene->shapes.items[i]);
    }
    if (request->span.line > 0 && !acts) {
        array_push(&parser->idle_requests,
                   (IdleRequest){statement, request->span, is_replaced,
                                 request->first_shape < scene->shapes.count});
    } else if (request->span.line > 0 && parser->lexer.source->expansion) {
        is_first_use(parser, request->span);
    }
    *request = (StateRequest){0};
}

void parser_note_request(Parser *parser, Statement statement, Span span, bool asks) {
    if (statement == STATEMENT_COMPOSITE) {
        close_request(parser, STATEMENT_BLEND, true);
        close_request(parser, STATEMENT_EQUATION, true);
    }
    bool is_binding = statement == STATEMENT_UNIFORM || statement == STATEMENT_INPUT;
    if (!is_binding) { // which replaces only a line for the same name
        close_request(parser, statement, true);
    }
    const Rule *rule = &RULES[statement];
    if (asks && !(rule->is_default && rule->is_default(&parser->state))) {
        parser->requests[statement] = (StateRequest){span, parser->scene->shapes.count};
    }
}

void parser_close_requests(Parser *parser) {
    for (Statement statement = 0; statement < STATEMENT_COUNT; statement++) {
        close_request(parser, statement, false);
    }
}

void parser_warn_of_idle_state(Parser *parser, bool option_takes_constant) {
    const Source *source = parser->lexer.source;
    Diagnostics *diagnostics = parser->lexer.diagnostics;
    for (size_t i = 0; diagnostics->errors == 0 && i < parser->idle_requests.count; i++) {
        const IdleRequest *idle = &parser->idle_requests.items[i];
        const Rule *rule = &RULES[idle->statement];
        const char *keyword = STATEMENT_SPECS[idle->statement].keyword;
        if ((option_takes_constant && idle->statement == STATEMENT_BLEND_COLOR) ||
            !source_line_is_own(source, idle->span.line) || !is_first_use(parser, idle->span)) {
            continue;
        }
        source_report(source, diagnostics, STATUS_OK, idle->span, "this '%s' does nothing: %s%s",
                      keyword,
                      idle->has_shapes    ? "no shape below it "
                      : idle->is_replaced ? "a later line replaces it before any shape"
                                          : "no shape follows it",
                      idle->has_shapes ? rule->needs : "");
        diagnostics_hint(diagnostics, "%s",
                         idle->has_shapes ? rule->advice
                         : idle->is_replaced
                             ? "keep one of the two; --blend and --equation replace a scene's own"
                             : "state applies to the shapes below it, so move it above them");
    }
}
