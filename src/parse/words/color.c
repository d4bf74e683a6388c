#include "parse/words/color.h"

#include <string.h>
#include <strings.h>

#include "parse/words/hints.h"
#include "parse/words/number.h"

bool token_is_hex_color(Token token) {
    size_t digits = token.size - 1;
    return token.kind == TOKEN_HASH && strspn(token.text + 1, "0123456789abcdefABCDEF") == digits &&
           (digits == 3 || digits == 4 || digits == 6 || digits == 8);
}

static void read_hex_color(Lexer *lexer, vec4 color) {
    Token token = lexer_take(lexer);
    size_t digits = token.size - 1;
    size_t width = digits >= 6 ? 2 : 1;
    if (!token_is_hex_color(token)) {
        if (lexer_error(lexer, token, "'%.*s' is not a colour", TOKEN_TEXT(token))) {
            diagnostics_hint(lexer->diagnostics,
                             "write R G B [A], #rgb, #rgba, #rrggbb or #rrggbbaa");
        }
        return;
    }
    for (size_t channel = 0; channel < digits / width; channel++) {
        const char *first = token.text + 1 + channel * width;
        char pair[] = {first[0], first[width - 1], '\0'};
        color[channel] = (float)strtol(pair, NULL, 16) / 255;
    }
}

static void hint_color_range(Diagnostics *diagnostics, const double values[4], int count) {
    Buffer hex = {0};
    bool bytes = true;
    for (int i = 0; i < count && bytes; i++) {
        double value = i == 3 && values[3] <= 1 ? round(values[3] * 255) : values[i];
        bytes = value >= 0 && value <= 255 && value == floor(value);
        buffer_printf(&hex, "%02x", bytes ? (unsigned)value : 0);
    }
    if (bytes) {
        diagnostics_hint(diagnostics, "for values out of 255, write #%s", buffer_text(&hex));
    } else {
        diagnostics_hint(diagnostics, "only R, G and B of a shape or the background may leave "
                                      "that range, and only with format rgba16f or rgba32f");
    }
    buffer_finish(&hex);
}

// A float format takes these as they are, which is seldom what was meant.
static void warn_of_bytes(Lexer *lexer, Token token, const double values[4], int count) {
    enum { BRIGHTEST_LIKELY = 32 };
    bool bytes = true;
    for (int i = 0; i < 3; i++) {
        bytes &= values[i] >= 0 && values[i] <= 255 && values[i] == floor(values[i]);
    }
    if (bytes && !lexer->failed && MAX(MAX(values[0], values[1]), values[2]) > BRIGHTEST_LIKELY) {
        source_report(lexer->source, lexer->diagnostics, STATUS_OK, lexer_span(lexer, token),
                      "1 is full brightness, so in a float format this colour is %g times that",
                      MAX(MAX(values[0], values[1]), values[2]));
        hint_color_range(lexer->diagnostics, values, count);
    }
}

static void read_numbers(Lexer *lexer, const char *owner, ColorRules rules, vec4 color) {
    Token tokens[4];
    double values[4];
    int count = 0;
    for (; count < 3 || (count == 3 && (rules.needs_alpha || at_number(lexer))); count++) {
        tokens[count] = lexer->token;
        values[count] = read_number(lexer, owner);
    }
    for (int i = 0; i < count; i++) {
        if ((values[i] < 0 || values[i] > 1) && (i == 3 || !rules.unbounded)) {
            if (lexer_error(lexer, tokens[i], "%s runs from 0 to 1, not %.*s",
                            i == 3 ? "alpha" : "a colour", TOKEN_TEXT(tokens[i]))) {
                hint_color_range(lexer->diagnostics, values, count);
            }
        } else if (fabs(values[i]) > LARGEST_ATTRIBUTE) {
            lexer_error(lexer, tokens[i], "a colour may not exceed %g", LARGEST_ATTRIBUTE);
        } else {
            color[i] = (float)values[i];
        }
    }
    if (rules.unbounded) {
        warn_of_bytes(lexer, tokens[0], values, count);
    }
}

// CSS clamps what is out of range.
static float read_css_value(Lexer *lexer, double full) {
    static const Word none = {"none", 0};
    Token token = lexer->token;
    if (peek_word(lexer, &(Vocabulary){"value", &none, 1})) {
        lexer_take(lexer);
        return 0;
    }
    if (token.kind == TOKEN_WORD && token.size > 1 && token.text[token.size - 1] == '%') {
        lexer->token.size--;
        full = 100;
    }
    double value = read_number(lexer, "rgb()") / full;
    return (float)CLAMP(value, 0, 1);
}

// Returns whether it had an alpha.
static bool read_css_function(Lexer *lexer, vec4 color) {
    lexer_set_in_call(lexer, true);
    lexer_take(lexer);
    bool opened = lexer_take_mark(lexer, '(');
    for (int channel = 0; opened && channel < 3; channel++) {
        color[channel] = read_css_value(lexer, 255);
    }
    bool has_alpha = lexer_take_mark(lexer, '/') || at_number(lexer);
    color[3] = has_alpha ? read_css_value(lexer, 1) : 1;
    if (!opened || lexer->token.kind != TOKEN_MARK || lexer->token.text[0] != ')') {
        lexer_error(lexer, lexer->token, "'%c' is missing here", opened ? ')' : '(');
    }
    lexer->in_call = false;
    lexer_take(lexer);
    return has_alpha;
}

static bool is_css_function(Token token) {
    size_t letters = strspn(token.text, "rgbaRGBA");
    return token.kind == TOKEN_WORD && (letters == token.size || token.text[letters] == '(') &&
           (letters == 3 || letters == 4) && strncasecmp(token.text, "rgba", letters) == 0;
}

// Returns whether it had an alpha.
static bool read_name(Lexer *lexer, const char *owner, vec4 color) {
    static const Word transparent = {"transparent", 0};
    const Word *named = peek_word(lexer, &COLOR_WORDS);
    Token token = lexer->token;
    if (named || peek_word(lexer, &(Vocabulary){"colour", &transparent, 1})) {
        for (int channel = 0; channel < 3; channel++) {
            color[channel] = named ? (float)(named->value >> (16 - 8 * channel) & 0xFF) / 255 : 0;
        }
        color[3] = named ? 1 : 0;
        lexer_take(lexer);
    } else if (!lexer_reject_malformed(lexer) &&
               lexer_error(lexer, token,
                           "'%s' needs a colour here: R G B [A], #rrggbb, rgb() or a CSS name",
                           owner)) {
        hint_nearest_word(lexer->diagnostics, token, &COLOR_WORDS, NULL);
    }
    return !named;
}

void read_color(Lexer *lexer, const char *owner, ColorRules rules, vec4 color) {
    Token token = lexer->token;
    bool has_alpha = token.size == 5 || token.size == 9;
    glm_vec4_one(color);
    if (token.kind == TOKEN_HASH) {
        read_hex_color(lexer, color);
    } else if (at_number(lexer)) {
        read_numbers(lexer, owner, rules, color);
        return;
    } else {
        has_alpha = is_css_function(token) ? read_css_function(lexer, color)
                                           : read_name(lexer, owner, color);
    }
    if (!has_alpha && !rules.needs_alpha && at_number(lexer)) {
        color[3] = (float)read_number_in(lexer, "alpha", 0, 1);
    }
}
