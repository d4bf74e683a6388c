// The `model` statement: its attributes, and loading its file.
#include "parse/statements/model.h"

#include <string.h>

#include "model/read.h"
#include "model/rig.h"
#include "parse/words/paths.h"
#include "scene/coloring/coloring.h"

typedef enum {
    SCALE,
    FIT,
    ROTATE,
    AT,
    COLOR,
    NAME,
    VARIANT,
    ANIMATION,
    UP,
    DEFAULT_COLOR,
    LENIENT,
    ANTIALIASED,
    EDGES,
    EDGE_COLOR
} ModelAttribute;

static const Vocabulary ATTRIBUTES =
    VOCABULARY("model attribute", {"scale", SCALE}, {"fit", FIT}, {"rotate", ROTATE}, {"at", AT},
               {"color", COLOR}, {"name", NAME}, {"variant", VARIANT}, {"animation", ANIMATION},
               {"up", UP}, {"default-color", DEFAULT_COLOR}, {"lenient", LENIENT},
               {"antialiased", ANTIALIASED}, {"edges", EDGES}, {"edge-color", EDGE_COLOR});
static const Vocabulary UP_WORDS = VOCABULARY("axis", {"y", UP_Y}, {"z", UP_Z}, {"-y", UP_MINUS_Y});

static LoadedModel acquire(Parser *parser, const ModelDraft *draft, const ModelRequest *request) {
    Scene *scene = parser->top;
    Diagnostics *diagnostics = parser->lexer.diagnostics;
    Buffer why = {0};
    const Model *model =
        scene->caches.models ? model_cache_acquire(scene->caches.models, request, &why) : NULL;
    LoadedModel loaded = {
        model, parser_keep_file(parser, string_copy(request->path)),
        model && model->rig ? model_pose(model, parser->scene->settings.time, &why) : NULL,
        parser->scene->settings.time};
    // Where the model is the scene, each message starts with its name already.
    char *named = draft->span.line > 0 ? string_printf("model '%s'", request->path)
                                       : string_copy("the model");
    if (!model || why.size > 0) {
        source_report(&scene->source, diagnostics, STATUS_BAD_INPUT, draft->span,
                      "cannot read %s: %s", named, buffer_text(&why));
        hint_nearest_file(request->path, diagnostics);
    }
    for (size_t i = 0; model && i < model->files.count; i++) {
        parser_keep_file(parser, string_copy(model->files.items[i]));
    }
    for (size_t i = 0; model && i < model->warnings.count; i++) {
        source_report(&scene->source, diagnostics, STATUS_OK, draft->span, "in %s, %s", named,
                      model->warnings.items[i]);
    }
    free(named);
    buffer_finish(&why);
    return loaded;
}

static char *text_of(Token token) {
    return token.text ? string_copy_prefix(token.text, token.size) : NULL;
}

// A file is loaded, and reported, once for each way that a scene uses it.
static LoadedModel load(Parser *parser, const ModelDraft *draft, const char *path) {
    const Settings *settings = &parser->scene->settings;
    CameraKind camera = parser_camera_owner(parser)->settings.camera.kind;
    char *variant = text_of(draft->variant);
    char *animation = text_of(draft->animation);
    ModelRequest request = {
        path,
        {.in_full = parser_choose_coloring(parser, false)->map_count != HEADLIGHT_MAPS,
         .points = parser->state.point_size > 0,
         .lines = parser->state.line_width > 0,
         .cameras = camera == CAMERA_MODEL,
         .sweep = (camera == CAMERA_ORBIT || settings->ground.is_wanted) && settings->time_varies,
         .lenient = draft->is_lenient},
        variant,
        !animation && settings->has_time ? "" : animation};
    Buffer key = {0};
    model_request_key(&request, &key);
    buffer_append(&key, &settings->time, sizeof settings->time);
    buffer_append_text(&key, path);
    uint32_t number = interner_add(&parser->model_paths, key.data, key.size);
    if (number == parser->top->models.count) {
        LoadedModel loaded = acquire(parser, draft, &request);
        array_push(&parser->top->models, loaded);
    }
    buffer_finish(&key);
    free(animation);
    free(variant);
    return parser->top->models.items[number];
}

static void parse_attribute(Parser *parser, ModelDraft *draft, const Word *word) {
    Lexer *lexer = &parser->lexer;
    Vector *size = &draft->placement.size;
    Token token = lexer->token;
    switch ((ModelAttribute)word->value) {
    case SCALE:
        size->x = size->y = size->z = read_number(lexer, word->name);
        if (at_number(lexer)) {
            size->y = read_number(lexer, word->name);
            size->z = read_number(lexer, word->name);
        }
        break;
    case FIT:
        draft->fit = read_number(lexer, word->name);
        if (draft->fit <= 0) {
            lexer_error(lexer, token, "'fit' takes a size above 0");
        }
        break;
    case ROTATE:
        draft->placement.degrees = read_vector(lexer, word->name);
        break;
    case AT:
        draft->placement.centre = parse_position(lexer);
        break;
    case COLOR:
        parse_color(parser, word->name, false, draft->shape.color);
        break;
    case VARIANT:
        draft->variant = read_text(lexer, "the variant's name");
        break;
    case ANIMATION:
        draft->animation = read_text(lexer, "the animation's name or number");
        break;
    case UP:
        draft->up = (UpAxis)read_word(lexer, &UP_WORDS);
        break;
    case ANTIALIASED:
        draft->is_antialiased = true;
        break;
    case DEFAULT_COLOR:
        draft->has_default_color = true;
        parse_color(parser, word->name, false, draft->default_color);
        if (draft->default_color[3] != 1) {
            lexer_error(lexer, token, "'default-color' has no alpha; 'color' has");
        }
        break;
    case EDGES:
        draft->has_edges = true;
        draft->edge_degrees = read_number_in(lexer, word->name, 0, 180);
        break;
    case EDGE_COLOR:
        parse_color(parser, word->name, false, draft->edge_color);
        break;
    case LENIENT:
        draft->is_lenient = true;
        break;
    case NAME:
        draft->shape.detail = (uint32_t)parser->scene->details.count;
        array_push(&parser->scene->details, DEFAULT_DETAIL);
        parser->scene->details.items[draft->shape.detail].name =
            lexer_span(lexer, read_text(lexer, "the model's name"));
        break;
    }
}

void parse_model(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    bool is_sole = source_line_is_generated(lexer->source, lexer->line);
    Span keyword = is_sole ? (Span){0} : lexer_span(lexer, parser->keyword);
    ModelDraft draft = {
        .token = read_text(lexer, "the model's path"),
        .placement = {.size = {1, 1, 1},
                      .mirror_y = parser->scene->settings.camera.kind == CAMERA_PIXELS},
        .edge_color = {0, 0, 0, 1},
        .shape = {.color = {1, 1, 1, 1},
                  .texture = NO_INDEX,
                  .line = keyword.line,
                  .offset = keyword.offset,
                  .kind = SHAPE_MESH}};
    draft.span = is_sole ? (Span){0} : lexer_span(lexer, draft.token);
    bool has_path = !lexer->failed;
    unsigned seen = 0;
    for (const Word *word; (word = read_attribute(lexer, &ATTRIBUTES, &seen));) {
        parse_attribute(parser, &draft, word);
    }
    if (seen >> EDGE_COLOR & 1 && !draft.has_edges) {
        lexer_error(lexer, parser->keyword, "'edge-color' needs 'edges DEGREES' on its line");
    }
    if (!lexer->failed) {
        char *path = is_sole ? string_copy(parser->path) : parser_resolve_path(parser, draft.token);
        LoadedModel loaded = load(parser, &draft, path);
        if (loaded.model) {
            parser_place_model(parser, &draft, loaded);
        }
        free(path);
    } else if (has_path && draft.token.kind == TOKEN_WORD && seen == 0) {
        diagnostics_hint(lexer->diagnostics, "a path with spaces needs double quotes");
    }
}
