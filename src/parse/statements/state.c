#include <string.h>

#include "parse/statements/parser.h"
#include "scene/coloring/coloring.h"

const State DEFAULT_STATE = {
    .blend = BLEND_OVER_FIELDS, .depth_test = true, .exposure = 1, .mask = NO_INDEX};

typedef enum { PRESET_OVER, PRESET_ADDITIVE, PRESET_OFF } Preset;

static const Vocabulary PRESET_WORDS =
    VOCABULARY("preset", {"over", PRESET_OVER}, {"additive", PRESET_ADDITIVE}, {"off", PRESET_OFF});

void read_factors(Lexer *lexer, BlendRule *rule) {
    rule->source = (Factor)read_word(lexer, &FACTOR_WORDS);
    rule->destination = (Factor)read_word(lexer, &FACTOR_WORDS);
}

// Unity's statements may start with the number of a render target, and there is one.
static void skip_render_target(Lexer *lexer) {
    Lexer ahead = *lexer;
    if (lexer->token.size == 1 && lexer_take(&ahead).text[0] == '0' && !lexer_at_end(&ahead) &&
        !at_number(&ahead)) {
        *lexer = ahead;
    }
}

static void parse_blend(Lexer *lexer, State *state) {
    Blend *blend = &state->blend;
    skip_render_target(lexer);
    state->disabled_by_call = false;
    const Word *preset = peek_word(lexer, &PRESET_WORDS);
    blend->enabled = !preset || preset->value != PRESET_OFF;
    state->factors_named = !preset;
    if (preset) {
        lexer_take(lexer);
        blend->color.source = FACTOR_SRC_ALPHA;
        blend->alpha.source = FACTOR_ONE;
        blend->color.destination = blend->alpha.destination =
            preset->value == PRESET_ADDITIVE ? FACTOR_ONE : FACTOR_ONE_MINUS_SRC_ALPHA;
        return;
    }
    if (!peek_word(lexer, &FACTOR_WORDS)) {
        reject_word(lexer, &FACTOR_WORDS, &PRESET_WORDS);
    }
    read_factors(lexer, &blend->color);
    blend->alpha.source = blend->color.source;
    blend->alpha.destination = blend->color.destination;
    if (!lexer_at_end(lexer)) {
        read_factors(lexer, &blend->alpha);
    }
}

void read_equations(Lexer *lexer, Blend *blend, bool separate) {
    blend->color.equation = blend->alpha.equation = (Equation)read_word(lexer, &EQUATION_WORDS);
    if (lexer->in_call ? !separate : lexer_at_end(lexer)) {
        return;
    }
    Token second = lexer->token;
    blend->alpha.equation = (Equation)read_word(lexer, &EQUATION_WORDS);
    if (equation_is_advanced(blend->color.equation) ||
        equation_is_advanced(blend->alpha.equation)) {
        lexer_error(lexer, second,
                    "an advanced equation covers colour and alpha, and stands alone");
    }
}

// An operator of Porter and Duff by its two factors, or a blend mode by its equation.
#define OPERATOR(source, destination) (FACTOR_##source << 16 | FACTOR_##destination << 8)
#define MODE(equation) (OPERATOR(ONE, ONE_MINUS_SRC_ALPHA) | EQUATION_##equation##_KHR)

static const Vocabulary COMPOSITE_WORDS = VOCABULARY(
    "composite mode", {"source-over", OPERATOR(ONE, ONE_MINUS_SRC_ALPHA)},
    {"normal", OPERATOR(ONE, ONE_MINUS_SRC_ALPHA)}, {"source-in", OPERATOR(DST_ALPHA, ZERO)},
    {"source-out", OPERATOR(ONE_MINUS_DST_ALPHA, ZERO)},
    {"source-atop", OPERATOR(DST_ALPHA, ONE_MINUS_SRC_ALPHA)},
    {"destination-over", OPERATOR(ONE_MINUS_DST_ALPHA, ONE)},
    {"destination-in", OPERATOR(ZERO, SRC_ALPHA)},
    {"destination-out", OPERATOR(ZERO, ONE_MINUS_SRC_ALPHA)},
    {"destination-atop", OPERATOR(ONE_MINUS_DST_ALPHA, SRC_ALPHA)},
    {"xor", OPERATOR(ONE_MINUS_DST_ALPHA, ONE_MINUS_SRC_ALPHA)}, {"lighter", OPERATOR(ONE, ONE)},
    {"plus-lighter", OPERATOR(ONE, ONE)}, {"copy", OPERATOR(ONE, ZERO)},
    {"clear", OPERATOR(ZERO, ZERO)}, {"multiply", MODE(MULTIPLY)}, {"screen", MODE(SCREEN)},
    {"overlay", MODE(OVERLAY)}, {"darken", MODE(DARKEN)}, {"lighten", MODE(LIGHTEN)},
    {"color-dodge", MODE(COLORDODGE)}, {"color-burn", MODE(COLORBURN)},
    {"hard-light", MODE(HARDLIGHT)}, {"soft-light", MODE(SOFTLIGHT)},
    {"difference", MODE(DIFFERENCE)}, {"exclusion", MODE(EXCLUSION)}, {"hue", MODE(HSL_HUE)},
    {"saturation", MODE(HSL_SATURATION)}, {"color", MODE(HSL_COLOR)},
    {"luminosity", MODE(HSL_LUMINOSITY)});

static void parse_composite(Lexer *lexer, State *state) {
    int mode = read_word(lexer, &COMPOSITE_WORDS);
    state->blend.color = state->blend.alpha =
        (BlendRule){(Factor)(mode >> 16), (Factor)(mode >> 8 & 0xFF), (Equation)(mode & 0xFF)};
    state->blend.enabled = state->blend.premultiply = true;
    state->factors_named = false;
}

static const Vocabulary OFF_WORDS = VOCABULARY("value", {"off", 0});
static const Vocabulary MASK_OPTIONS = VOCABULARY("mask option", {"invert", 0});

static bool take_off(Lexer *lexer) {
    bool off = peek_word(lexer, &OFF_WORDS);
    if (off) {
        lexer_take(lexer);
    }
    return off;
}

static void parse_mask(Parser *parser, State *state) {
    Token token = parser->lexer.token;
    unsigned seen = 0;
    state->mask = take_off(&parser->lexer)
                      ? NO_INDEX
                      : parser_use_mask(parser, parse_texture_name(parser), token);
    state->limits.invert_mask =
        state->mask != NO_INDEX && read_attribute(&parser->lexer, &MASK_OPTIONS, &seen);
}

static void parse_scissor(Lexer *lexer, Limits *limits) {
    enum { FARTHEST = 1000000 };
    limits->scissored = !take_off(lexer);
    limits->scissor =
        limits->scissored ? read_region(lexer, "scissor", -FARTHEST, 0, FARTHEST) : (Region){0};
}

static const Vocabulary TONE_WORDS =
    VOCABULARY("tone map", {"neutral", TONE_NEUTRAL}, {"aces", TONE_ACES}, {"none", TONE_NONE});
static const Vocabulary TONE_OPTIONS = VOCABULARY("tone-map option", {"exposure", 0});

static void parse_tone_map(Lexer *lexer, State *state) {
    state->tone_map = (ToneMap)read_word(lexer, &TONE_WORDS);
    state->exposure = read_attribute(lexer, &TONE_OPTIONS, &(unsigned){0})
                          ? (float)read_number_in(lexer, "exposure", 0, MAX_BRIGHTNESS)
                          : 1;
}

static uint8_t parse_channels(Lexer *lexer) {
    static const char channels[] = "rgba";
    Token token = read_text(lexer, "the list of channels, such as 'rgb' or 'none',");
    char letters[8] = "?";
    token_plain(token, letters, sizeof letters);
    unsigned masked = 0xF;
    for (const char *letter = letters;
         *letter && strcmp(letters, "none") != 0 && strcmp(letters, "0") != 0; letter++) {
        const char *found = strchr(channels, *letter);
        unsigned bit = found ? 1U << (found - channels) : 0;
        if (!(masked & bit)) {
            lexer_error(lexer, token,
                        "'color-mask' takes some of the letters rgba, or none, not '%.*s'",
                        TOKEN_TEXT(token));
        }
        masked &= ~bit;
    }
    if (lexer->token.size == 1 && lexer->token.text[0] == '0') { // Unity's render target
        lexer_take(lexer);
    }
    return (uint8_t)masked;
}

void parse_state(Parser *parser, Statement statement) {
    Lexer *lexer = &parser->lexer;
    State *state = &parser->state;
    parser->state_changed = true;
    switch (statement) {
    case STATEMENT_BLEND:
        state->blend_span = lexer_span(lexer, parser->keyword);
        parse_blend(lexer, state);
        break;
    case STATEMENT_EQUATION:
        state->equation_span = lexer_span(lexer, parser->keyword);
        skip_render_target(lexer);
        read_equations(lexer, &state->blend, false);
        break;
    case STATEMENT_BLEND_COLOR:
        state->constant_given = true;
        parse_color(parser, "blend-color", false, state->blend.constant);
        break;
    case STATEMENT_PREMULTIPLY:
        state->composite_span = (Span){0};
        state->blend.premultiply = read_word(lexer, &SWITCH_WORDS);
        break;
    case STATEMENT_DISCARD:
        state->discard = take_off(lexer) ? 0 : (float)read_number_in(lexer, "discard", 0, 1);
        break;
    case STATEMENT_DEPTH_TEST:
        state->depth_test_span = lexer_span(lexer, parser->keyword);
        state->depth_test = read_word(lexer, &SWITCH_WORDS);
        break;
    case STATEMENT_DEPTH_WRITE:
        state->depth_write_span = lexer_span(lexer, parser->keyword);
        state->depth_write = (DepthWrite)read_word(lexer, &DEPTH_WRITE_WORDS);
        break;
    case STATEMENT_COMPOSITE:
        state->disabled_by_call = false;
        state->composite_span = state->blend_span = state->equation_span =
            lexer_span(lexer, parser->keyword);
        parse_composite(lexer, state);
        break;
    case STATEMENT_MASK:
        state->mask_span = lexer_span(lexer, parser->keyword);
        parse_mask(parser, state);
        break;
    case STATEMENT_SCISSOR:
        parse_scissor(lexer, &state->limits);
        break;
    case STATEMENT_COLOR_MASK:
        state->limits.masked_channels = parse_channels(lexer);
        break;
    case STATEMENT_ALPHA_TO_COVERAGE:
        state->alpha_to_coverage = read_word(lexer, &SWITCH_WORDS);
        break;
    case STATEMENT_TONE_MAP:
        parse_tone_map(lexer, state);
        break;
    case STATEMENT_POINT_SIZE:
        state->point_size = (float)read_number_in(lexer, "point-size", 0, MAX_IMAGE_SIDE);
        break;
    case STATEMENT_LINE_WIDTH:
        state->line_width = (float)read_number_in(lexer, "line-width", 0, MAX_IMAGE_SIDE);
        break;
    case STATEMENT_LIGHT:
        state->light = (Light)read_word(lexer, &LIGHT_WORDS);
        break;
    default:
        state->cull_given = true;
        state->cull = take_off(lexer) ? CULL_NONE : (Cull)read_word(lexer, &CULL_WORDS);
        break;
    }
}

const Coloring *parser_choose_coloring(const Parser *parser, bool is_unlit) {
    return coloring_for(
        &(ColoringChoice){parser->state.light, parser->shading.path != NULL, .is_unlit = is_unlit});
}

uint32_t parser_keep_state(Parser *parser) {
    if (parser->shading.changed) {
        parser->state.shader = parser_use_shader(parser);
        parser->state_changed = true;
        parser->shading.changed = false;
    }
    if (parser->state_changed) {
        parser->state.of_quads = parser_choose_coloring(parser, false);
        parser->state.of_screens = parser_choose_coloring(parser, true);
        array_push(&parser->scene->states, parser->state);
        parser->state_changed = false;
    }
    return (uint32_t)parser->scene->states.count - 1;
}
