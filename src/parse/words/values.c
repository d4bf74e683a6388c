#include "parse/words/values.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "parse/words/hints.h"
#include "parse/words/number.h"
#include "parse/words/spellings.h"

static const Word *find_other_spelling(Token token, const Vocabulary *vocabulary,
                                       const char *plain) {
    if (vocabulary == &FACTOR_WORDS || vocabulary == &EQUATION_WORDS) {
        return find_api_spelling(vocabulary, token);
    }
    const char *british = strstr(plain, "colour");
    if (!british) {
        return NULL;
    }
    char american[WORD_CAPACITY];
    (void)snprintf(american, sizeof american, "%.*scolor%s", (int)(british - plain), plain,
                   british + strlen("colour"));
    return vocabulary_find(vocabulary, american);
}

const Word *peek_word(const Lexer *lexer, const Vocabulary *vocabulary) {
    char storage[WORD_CAPACITY];
    const char *plain = plain_word(lexer->token, storage);
    const Word *word = vocabulary_find(vocabulary, plain);
    return word ? word : find_other_spelling(lexer->token, vocabulary, plain);
}

void reject_word(Lexer *lexer, const Vocabulary *vocabulary, const Vocabulary *also) {
    Token token = lexer->token;
    if (lexer->failed || lexer_reject_malformed(lexer)) {
        return;
    }
    if (lexer_at_end(lexer) || token.kind == TOKEN_MARK) {
        lexer_error(lexer, token, "missing %s", vocabulary->what);
        hint_choices(lexer->diagnostics, vocabulary);
        return;
    }
    lexer_error(lexer, token, "unknown %s '%.*s'", vocabulary->what, TOKEN_TEXT(token));
    hint_word(lexer->diagnostics, token, vocabulary, also);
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
    if (token.kind == TOKEN_WORD && at_number(lexer) && token.text[0] != '$') {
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
        if (lexer_error(lexer, token, "'%s' needs another number here", owner)) {
            hint_form(lexer->diagnostics, owner, token);
        }
    } else if (!lexer_reject_malformed(lexer) &&
               lexer_error(lexer, token, "'%s' needs a number here, not '%.*s'", owner,
                           TOKEN_TEXT(token))) {
        hint_form(lexer->diagnostics, owner, token);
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

Token read_text(Lexer *lexer, const char *what) {
    if ((lexer_at_end(lexer) && lexer->token.kind != TOKEN_SLASHES) || lexer->token.size == 0) {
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
