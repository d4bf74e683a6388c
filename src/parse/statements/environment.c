// The `environment` setting.
#include <cglm/vec3.h>
#include <strings.h>

#include "image/srgb.h"
#include "parse/statements/parser.h"
#include "parse/words/number.h"
#include "scene/coloring/coloring.h"
#include "scene/shape.h"

enum { STRENGTH, ROTATE, SHOW };

static const Vocabulary STUDIO_WORDS = VOCABULARY("environment", {"studio", 0});
static const Vocabulary OPTIONS =
    VOCABULARY("environment option", {"strength", STRENGTH}, {"rotate", ROTATE}, {"show", SHOW});

static bool at_even_light(const Lexer *lexer) {
    Token token = lexer->token;
    return token.kind != TOKEN_QUOTED &&
           (token.kind == TOKEN_HASH || number_parse(token, &(double){0}) == NUMBER_OK ||
            token.text[0] == '(' || peek_word(lexer, &COLOR_WORDS) ||
            strncasecmp(token.text, "rgb(", 4) == 0 || strncasecmp(token.text, "rgba(", 5) == 0);
}

void parse_environment(Parser *parser, Environment *environment) {
    Lexer *lexer = &parser->lexer;
    Token source = lexer->token;
    vec4 color = {1, 1, 1, 1};
    *environment =
        (Environment){.is_even = at_even_light(lexer), .span = lexer_span(lexer, source)};
    if (environment->is_even) {
        read_color(lexer, "environment", (ColorRules){.unbounded = true}, color);
    } else if (source.kind == TOKEN_WORD && peek_word(lexer, &STUDIO_WORDS)) {
        lexer_take(lexer);
    } else {
        read_text(lexer, "'studio', a path or a colour");
        environment->path =
            lexer->failed ? NULL : parser_keep_file(parser, parser_resolve_path(parser, source));
    }
    if (color[3] != 1 || glm_vec3_min(color) < 0 || glm_vec3_max(color) > UINT8_MAX) {
        lexer_error(lexer, source,
                    "light has no alpha, and is from 0 to 255; 'strength' dims or brightens it");
    }
    double strength = 1;
    unsigned seen = 0;
    for (const Word *option; (option = read_attribute(lexer, &OPTIONS, &seen));) {
        environment->shown |= option->value == SHOW;
        if (option->value == STRENGTH) {
            strength = read_number_in(lexer, "strength", 0, MAX_BRIGHTNESS);
        } else if (option->value == ROTATE) {
            environment->degrees = read_number(lexer, "environment");
        }
    }
    for (int channel = 0; channel < 3; channel++) {
        environment->strength[channel] = (float)(strength * srgb_decode(color[channel]));
    }
}

void parser_open_environment(Parser *parser) {
    Scene *scene = parser->scene;
    if (scene->settings.environment.shown && !scene->inherits[SETTING_ENVIRONMENT]) {
        parser_add_screen(parser, scene->settings.spans[SETTING_ENVIRONMENT], SCREEN_BACK)
            ->is_backdrop = true;
        parser->state_changed = true; // so that no other shape shares its state
        scene->states.items[0].of_screens = coloring_for(&(ColoringChoice){.is_backdrop = true});
    }
    parser_open_ground(parser);
}

void parser_close_environment(Parser *parser) {
    Scene *scene = parser->scene;
    const Environment *environment = &scene->settings.environment;
    size_t first_lit = 0;
    while (first_lit < scene->shapes.count &&
           (scene->shapes.items[first_lit].is_backdrop ||
            !shape_coloring(scene, &scene->shapes.items[first_lit])->uses_environment)) {
        first_lit++;
    }
    bool lit = first_lit < scene->shapes.count;
    bool shown = scene->shapes.count > 0 && scene->shapes.items[0].is_backdrop;
    if (shown && scene->states.items) {
        State state =
            lit ? scene->states.items[scene->shapes.items[first_lit].state] : parser->state;
        scene->states.items[0].tone_map = state.tone_map;
        scene->states.items[0].exposure = state.exposure;
    }
    parser_close_shadows(parser);
    bool is_used = lit || shown || scene->has_shadows;
    if (is_used || (environment->path && !scene->inherits[SETTING_ENVIRONMENT])) {
        scene->environment = (uint32_t)scene->textures.count;
        array_push(&scene->textures, (BoundTexture){.origin.path = environment->path,
                                                    .sampler.between_levels = FILTER_NONE,
                                                    .span = environment->span,
                                                    .used = is_used,
                                                    .is_environment = true});
    }
    Span span = scene->settings.spans[SETTING_ENVIRONMENT];
    if (span.line > 0 && scene == parser->top && scene->canvases.count == 0 && !is_used &&
        scene->shapes.count > 0 && parser->state.light != LIGHT_PHYSICAL) {
        source_report(&scene->source, parser->lexer.diagnostics, STATUS_OK, span,
                      "the environment lights only shapes below 'light physical'");
    }
}
