#include "parse/values.h"

#include <math.h>
#include <string.h>

#include "base/suggest.h"
#include "parse/number.h"

enum { WORD_CAPACITY = 64, MOST_WORDS_LISTED = 16 };

// The token as vocabularies spell it: without GL_ and _KHR, and with "-" for "_".
static const char *plain_word(Token token, char storage[WORD_CAPACITY]) {
    if (token.kind != TOKEN_WORD || !token_plain(token, storage, WORD_CAPACITY)) {
        return "";
    }
    size_t length = 0;
    for (; storage[length]; length++) {
        storage[length] = (char)(storage[length] == '_' ? '-' : storage[length]);
    }
    if (length > 4 && memcmp(storage + length - 4, "-khr", 4) == 0) {
        storage[length - 4] = '\0';
    }
    return length > 3 && memcmp(storage, "gl-", 3) == 0 ? storage + 3 : storage;
}

const Word *peek_word(const Lexer *lexer, const Vocabulary *vocabulary) {
    char storage[WORD_CAPACITY];
    return vocabulary_find(vocabulary, plain_word(lexer->token, storage));
}

static void offer_words(Suggestion *suggestion, const Vocabulary *vocabulary) {
    for (size_t i = 0; vocabulary && i < vocabulary->count; i++) {
        if (vocabulary->words[i].name) {
            suggestion_offer(suggestion, vocabulary->words[i].name);
        }
    }
}

static void hint_choices(Diagnostics *diagnostics, const Vocabulary *vocabulary) {
    if (vocabulary->count > MOST_WORDS_LISTED) {
        diagnostics_hint(diagnostics, "'man blendrender-scene' lists every %s", vocabulary->what);
        return;
    }
    Buffer list = {0};
    for (size_t i = 0; i < vocabulary->count; i++) {
        buffer_printf(&list, "%s%s", i > 0 ? ", " : "", vocabulary->words[i].name);
    }
    diagnostics_hint(diagnostics, "choose from: %s", buffer_text(&list));
    buffer_finish(&list);
}

void reject_word(Lexer *lexer, const Vocabulary *vocabulary, const Vocabulary *also) {
    Token token = lexer->token;
    if (lexer->failed || lexer_reject_malformed(lexer)) {
        return;
    }
    if (lexer_at_end(lexer)) {
        lexer_error(lexer, token, "missing %s", vocabulary->what);
        hint_choices(lexer->diagnostics, vocabulary);
        return;
    }
    lexer_error(lexer, token, "unknown %s '%.*s'", vocabulary->what, TOKEN_TEXT(token));
    char storage[WORD_CAPACITY];
    Suggestion suggestion = {.typed = plain_word(token, storage)};
    offer_words(&suggestion, vocabulary);
    offer_words(&suggestion, also);
    if (suggestion.best) {
        diagnostics_hint(lexer->diagnostics, "did you mean '%s'?", suggestion.best);
    } else if (memchr(token.text, '\033', token.size)) {
        diagnostics_hint(lexer->diagnostics,
                         "this text holds a terminal's colour codes; save it without them");
    } else if (token.text[0] == ';' || strncmp(token.text, "//", 2) == 0) {
        diagnostics_hint(lexer->diagnostics, "a comment starts with '#'");
    } else {
        hint_choices(lexer->diagnostics, vocabulary);
    }
}

static const Word *take_word(Lexer *lexer, const Vocabulary *vocabulary) {
    const Word *word = peek_word(lexer, vocabulary);
    if (word) {
        lexer_take(lexer);
    } else {
        reject_word(lexer, vocabulary, NULL);
    }
    return word;
}

int read_word(Lexer *lexer, const Vocabulary *vocabulary) {
    const Word *word = take_word(lexer, vocabulary);
    return word ? word->value : vocabulary->words[0].value;
}

const Word *read_attribute(Lexer *lexer, const Vocabulary *vocabulary, unsigned *seen) {
    Token token = lexer->token;
    if (lexer_at_end(lexer)) {
        return NULL;
    }
    if (token.kind == TOKEN_WORD && at_number(lexer)) {
        lexer_error(lexer, token, "one number too many: '%.*s'", TOKEN_TEXT(token));
        return NULL;
    }
    const Word *word = take_word(lexer, vocabulary);
    if (word && *seen & 1U << word->value) {
        lexer_error(lexer, token, "'%s' is given twice", word->name);
        return NULL;
    }
    *seen |= word ? 1U << word->value : 0;
    return word;
}

bool at_number(const Lexer *lexer) {
    return !lexer_at_end(lexer) && lexer->token.kind != TOKEN_QUOTED &&
           number_is_meant(lexer->token);
}

double read_number(Lexer *lexer, const char *owner) {
    Token token = lexer->token;
    double value = 0;
    NumberResult result = token.kind == TOKEN_WORD ? number_parse(token, &value) : NUMBER_MALFORMED;
    if (result == NUMBER_OK) {
        lexer_take(lexer);
        return value;
    }
    if (result == NUMBER_NOT_FINITE) {
        lexer_error(lexer, token, "'%.*s' is not a finite number", TOKEN_TEXT(token));
    } else if (lexer_at_end(lexer)) {
        lexer_error(lexer, token, "'%s' needs another number here", owner);
    } else if (!lexer_reject_malformed(lexer)) {
        lexer_error(lexer, token, "'%s' needs a number here, not '%.*s'", owner, TOKEN_TEXT(token));
    }
    return 0;
}

Vector read_vector(Lexer *lexer, const char *owner) {
    Vector vector;
    vector.x = read_number(lexer, owner);
    vector.y = read_number(lexer, owner);
    vector.z = read_number(lexer, owner);
    return vector;
}

double read_number_in(Lexer *lexer, const char *owner, double low, double high) {
    Token token = lexer->token;
    double value = read_number(lexer, owner);
    if (value < low || value > high) {
        lexer_error(lexer, token, "'%s' takes %g to %g, not %.*s", owner, low, high,
                    TOKEN_TEXT(token));
        return low;
    }
    return value;
}

int read_integer(Lexer *lexer, const char *owner, int low, int high) {
    Token token = lexer->token;
    double value = read_number_in(lexer, owner, low, high);
    if (value != floor(value)) {
        lexer_error(lexer, token, "'%s' takes a whole number, not %.*s", owner, TOKEN_TEXT(token));
    }
    return (int)value;
}

Region read_region(Lexer *lexer, const char *owner, int lowest, int smallest, int highest) {
    Region region;
    region.x = read_integer(lexer, owner, lowest, highest);
    region.y = read_integer(lexer, owner, lowest, highest);
    region.width = read_integer(lexer, owner, smallest, highest);
    region.height = read_integer(lexer, owner, smallest, highest);
    return region;
}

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

void read_color(Lexer *lexer, const char *owner, ColorRules rules, vec4 color) {
    glm_vec4_one(color);
    if (lexer->token.kind == TOKEN_HASH) {
        read_hex_color(lexer, color);
        return;
    }
    if (!at_number(lexer) && !lexer_reject_malformed(lexer)) {
        lexer_error(lexer, lexer->token, "'%s' needs a colour here: R G B [A] or #rrggbb", owner);
    }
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
}

Token read_text(Lexer *lexer, const char *what) {
    if (lexer_at_end(lexer) || lexer->token.size == 0) {
        lexer_error(lexer, lexer->token, "%s is missing here", what);
    } else if (lexer->token.kind == TOKEN_UNCLOSED_QUOTE) {
        lexer_reject_malformed(lexer);
    }
    return lexer_take(lexer);
}

void read_end(Lexer *lexer, const char *owner) {
    if (!lexer_at_end(lexer) && !lexer_reject_malformed(lexer)) {
        lexer_error(lexer, lexer->token, "unexpected '%.*s' after the end of '%s'",
                    TOKEN_TEXT(lexer->token), owner);
    }
}
