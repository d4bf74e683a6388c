// OpenGL and WebGL calls, pasted as they are.
#include <string.h>
#include <strings.h>

#include "parse/statements/parser.h"

typedef enum {
    FUNC,
    FUNC_SEPARATE,
    EQUATION,
    EQUATION_SEPARATE,
    COLOR,
    ENABLE,
    DISABLE,
    DEPTH_MASK,
    COLOR_MASK
} Call;

enum { FOR_ONE_BUFFER = 16 }; // the variant whose first argument is a buffer's number

#define CALL(name, call)                                                                           \
    {name, call}, {                                                                                \
        name "i", (call) | FOR_ONE_BUFFER                                                          \
    }

static const Vocabulary CALL_WORDS =
    VOCABULARY("call", CALL("blendfunc", FUNC), CALL("blendfuncseparate", FUNC_SEPARATE),
               CALL("blendequation", EQUATION), CALL("blendequationseparate", EQUATION_SEPARATE),
               CALL("colormask", COLOR_MASK), {"blendcolor", COLOR}, {"enable", ENABLE},
               {"disable", DISABLE}, {"depthmask", DEPTH_MASK});

enum { BLENDING, DEPTH_TEST, ALPHA_TO_COVERAGE };

static const Vocabulary CAPABILITY_WORDS =
    VOCABULARY("capability", {"blend", BLENDING}, {"depth_test", DEPTH_TEST},
               {"sample_alpha_to_coverage", ALPHA_TO_COVERAGE});
static const Vocabulary TRUTH_WORDS =
    VOCABULARY("truth value", {"true", true}, {"false", false}, {"1", true}, {"0", false});

// Leaves out an object, as in gl.BLEND.
static void skip_object(Lexer *lexer) {
    Token *token = &lexer->token;
    const char *dot = token->kind == TOKEN_WORD ? memrchr(token->text, '.', token->size) : NULL;
    if (dot) {
        *token = (Token){TOKEN_WORD, dot + 1, (size_t)(token->text + token->size - dot - 1)};
    }
}

static int read_argument(Lexer *lexer, const Vocabulary *vocabulary) {
    skip_object(lexer);
    return read_word(lexer, vocabulary);
}

static void read_function(Lexer *lexer, State *state, bool separate) {
    Blend *blend = &state->blend;
    read_factors(lexer, &blend->color);
    blend->alpha.source = blend->color.source;
    blend->alpha.destination = blend->color.destination;
    if (separate) {
        read_factors(lexer, &blend->alpha);
    }
    // As in OpenGL, only glEnable undoes glDisable.
    blend->enabled = !state->disabled_by_call;
    state->factors_named = true;
}

static void set_capability(Lexer *lexer, State *state, bool enabled, Span span) {
    switch (read_argument(lexer, &CAPABILITY_WORDS)) {
    case BLENDING:
        state->blend.enabled = enabled;
        state->disabled_by_call = !enabled;
        break;
    case DEPTH_TEST:
        state->depth_test = enabled;
        state->depth_test_span = span;
        break;
    default:
        state->alpha_to_coverage = enabled;
        break;
    }
}

static void read_arguments(Parser *parser, Call call, Span span) {
    Lexer *lexer = &parser->lexer;
    State *state = &parser->state;
    switch (call) {
    case FUNC:
    case FUNC_SEPARATE:
        state->blend_span = span;
        read_function(lexer, state, call == FUNC_SEPARATE);
        break;
    case EQUATION:
    case EQUATION_SEPARATE:
        state->equation_span = span;
        read_equations(lexer, &state->blend, call == EQUATION_SEPARATE);
        break;
    case COLOR:
        state->constant_given = true;
        parse_color(parser, "blend-color", true, state->blend.constant);
        break;
    case ENABLE:
    case DISABLE:
        set_capability(lexer, state, call == ENABLE, span);
        break;
    case DEPTH_MASK:
        state->depth_write = read_argument(lexer, &TRUTH_WORDS) ? DEPTH_WRITE_ON : DEPTH_WRITE_OFF;
        state->depth_write_span = span;
        break;
    case COLOR_MASK:
        state->limits.masked_channels = 0;
        for (int channel = 0; channel < 4; channel++) {
            state->limits.masked_channels |=
                (uint8_t)(!read_argument(lexer, &TRUTH_WORDS) << channel);
        }
        break;
    }
}

static void expect_mark(Lexer *lexer, char mark) {
    if (!lexer_take_mark(lexer, mark)) {
        lexer_error(lexer, lexer->token, "'%c' is due here", mark);
    }
}

static const Word *peek_call(Lexer *lexer) {
    skip_object(lexer);
    if (lexer->token.size > 2 && strncasecmp(lexer->token.text, "gl", 2) == 0) {
        lexer->token = (Token){TOKEN_WORD, lexer->token.text + 2, lexer->token.size - 2};
    }
    return peek_word(lexer, &CALL_WORDS);
}

bool at_known_call(const Lexer *lexer) {
    Lexer ahead = *lexer;
    lexer_set_in_call(&ahead, true);
    return at_call(lexer) && peek_call(&ahead);
}

static void parse_call(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    Token whole = lexer->token;
    const Word *word = peek_call(lexer);
    if (!word) {
        lexer_error(lexer, whole, "the call '%.*s' is not read", TOKEN_TEXT(whole));
        diagnostics_hint(
            lexer->diagnostics,
            "these are: the glBlend calls, glEnable, glDisable, glDepthMask and glColorMask");
        return;
    }
    lexer_take(lexer);
    expect_mark(lexer, '(');
    if (word->value & FOR_ONE_BUFFER) {
        read_integer(lexer, "buffer", 0, 0);
    }
    read_arguments(parser, (Call)(word->value & ~FOR_ONE_BUFFER), lexer_span(lexer, whole));
    Call call = (Call)(word->value & ~FOR_ONE_BUFFER);
    if (call <= COLOR) {
        Statement statement = call == COLOR      ? STATEMENT_BLEND_COLOR
                              : call >= EQUATION ? STATEMENT_EQUATION
                                                 : STATEMENT_BLEND;
        // Pasted code often sets a constant that its factors do not use.
        parser_note_request(parser, statement, lexer_span(lexer, whole), call != COLOR);
    }
    expect_mark(lexer, ')');
    lexer_take_mark(lexer, ';');
}

bool at_call(const Lexer *lexer) {
    Token token = lexer->token;
    const char *after = token.text + token.size;
    return token.kind == TOKEN_WORD && token.text[0] != '(' &&
           (memchr(token.text, '(', token.size) ||
            (strncasecmp(token.text, "gl", 2) == 0 && after[strspn(after, " \t")] == '('));
}

void parse_calls(Parser *parser) {
    parser->state_changed = true;
    lexer_set_in_call(&parser->lexer, true);
    while (!lexer_at_end(&parser->lexer)) {
        parse_call(parser);
    }
}
