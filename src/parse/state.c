#include "parse/parser.h"

typedef enum { PRESET_OVER, PRESET_ADDITIVE, PRESET_OFF } Preset;

static const Vocabulary PRESET_WORDS =
    VOCABULARY("preset", {"over", PRESET_OVER}, {"additive", PRESET_ADDITIVE}, {"off", PRESET_OFF});

static void read_factors(Lexer *lexer, BlendRule *rule) {
    rule->source = (Factor)read_word(lexer, &FACTOR_WORDS);
    rule->destination = (Factor)read_word(lexer, &FACTOR_WORDS);
}

static void parse_blend(Lexer *lexer, State *state) {
    Blend *blend = &state->blend;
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

static void parse_equation(Lexer *lexer, Blend *blend) {
    blend->color.equation = blend->alpha.equation = (Equation)read_word(lexer, &EQUATION_WORDS);
    if (lexer_at_end(lexer)) {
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

static const Vocabulary DISCARD_WORDS = VOCABULARY("threshold", {"off", 0});

static float parse_discard(Lexer *lexer) {
    if (peek_word(lexer, &DISCARD_WORDS)) {
        lexer_take(lexer);
        return 0;
    }
    return (float)read_number_in(lexer, "discard", 0, 1);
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
        parse_equation(lexer, &state->blend);
        break;
    case STATEMENT_BLEND_COLOR:
        state->constant_given = true;
        parse_color(parser, "blend-color", false, state->blend.constant);
        break;
    case STATEMENT_PREMULTIPLY:
        state->blend.premultiply = read_word(lexer, &SWITCH_WORDS);
        break;
    case STATEMENT_DISCARD:
        state->discard = parse_discard(lexer);
        break;
    case STATEMENT_DEPTH_TEST:
        state->depth_test = read_word(lexer, &SWITCH_WORDS);
        break;
    case STATEMENT_DEPTH_WRITE:
        state->depth_write = (DepthWrite)read_word(lexer, &DEPTH_WRITE_WORDS);
        break;
    case STATEMENT_LIGHT:
        state->light = (Light)read_word(lexer, &LIGHT_WORDS);
        break;
    default:
        state->cull_given = true;
        state->cull = (Cull)read_word(lexer, &CULL_WORDS);
        break;
    }
}

uint32_t parser_keep_state(Parser *parser) {
    if (parser->state_changed) {
        array_push(&parser->scene->states, parser->state);
        parser->state_changed = false;
    }
    return (uint32_t)parser->scene->states.count - 1;
}
