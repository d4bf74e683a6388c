#include "parse/expand/sequence.h"

#include <string.h>

#include "parse/expand/variables.h"
#include "parse/words/color.h"
#include "parse/words/number.h"

static const Vocabulary RANGE_OPTIONS = VOCABULARY("range option", {"step", 0});

Token take_value(Lexer *lexer) {
    Token token = lexer->token;
    if (lexer->failed || (lexer_at_end(lexer) && !token_is_hex_color(token)) ||
        (token.kind != TOKEN_COMMA_NUMBER && lexer_reject_malformed(lexer))) {
        return (Token){.text = token.text};
    }
    const char *end = lexer->cursor;
    if (token.kind == TOKEN_QUOTED) {
        // A curly quote takes three bytes.
        token.text -= token.text[-1] == '"' ? 1 : 3;
    }
    lexer_take(lexer);
    return (Token){token.kind, token.text, (size_t)(end - token.text)};
}

// False when the token is a word, such as ../a.png.
static bool read_range(Sequence *sequence, Lexer *lexer) {
    Token token = lexer->token;
    const char *dots = token.kind == TOKEN_WORD ? memmem(token.text, token.size, "..", 2) : NULL;
    if (!dots || dots == token.text || !number_is_meant(token)) {
        return false;
    }
    if (lexer_reject_malformed(lexer)) {
        return true;
    }
    lexer->token.size = (size_t)(dots - token.text);
    lexer->cursor = dots + 2;
    sequence->first = read_number(lexer, "..");
    double span = read_number(lexer, "..") - sequence->first;
    double step = span < 0 ? -1 : 1;
    unsigned seen = 0;
    while (read_attribute(lexer, &RANGE_OPTIONS, &seen)) {
        Token place = lexer->token;
        step = read_number(lexer, "step");
        if (step == 0 || (step < 0 && span > 0)) {
            lexer_error(lexer, place, "a step of %g never reaches the end of the range", step);
        }
    }
    sequence->step = span < 0 ? -fabs(step) : fabs(step);
    // The nudge keeps the end of 0..0.3 step 0.1.
    double count = floor(span / sequence->step + 1e-9) + 1;
    sequence->count = lexer->failed ? 0 : (size_t)fmin(count, 1e15);
    return true;
}

void warn_of_foreign_value(const Lexer *lexer) {
    Token token = lexer->token;
    bool assigns = token.text[token.text[0] == ':'] == '=';
    bool counts = strncmp(token.text, "range(", 6) == 0 || strncmp(token.text, "range (", 7) == 0;
    if (token.kind == TOKEN_WORD && !lexer->failed && (assigns || counts)) {
        source_report(lexer->source, lexer->diagnostics, STATUS_OK, lexer_span(lexer, token),
                      "'%.*s' is taken as a plain word", TOKEN_TEXT(token));
        diagnostics_hint(lexer->diagnostics,
                         assigns ? "leave the '=' out, as in: let n 5"
                                 : "a range has both its ends, as in: for i in 0..4");
    }
}

void sequence_read(Sequence *sequence, Lexer *lexer) {
    warn_of_foreign_value(lexer);
    if (read_range(sequence, lexer)) {
        return;
    }
    for (Token word; (word = take_value(lexer)).size > 0;) {
        if (word.kind == TOKEN_COMMA_NUMBER) {
            lexer->token = word;
            lexer_reject_malformed(lexer);
        } else if (word.size == 2 && strncmp(word.text, "..", 2) == 0) {
            lexer_error(lexer, word, "a range has no spaces around its dots: A..B");
        }
        array_push(&sequence->words, string_copy_prefix(word.text, word.size));
    }
    sequence->count = sequence->words.count;
    if (sequence->count == 0) {
        lexer_error(lexer, lexer->token, "the values are missing: some words, or A..B [step S]");
    }
}

void sequence_append_value(const Sequence *sequence, size_t index, Buffer *out) {
    if (sequence->words.count > 0) {
        buffer_append_text(out, sequence->words.items[index]);
        return;
    }
    double value = sequence->first + (double)index * sequence->step;
    append_number(out, fabs(value) < 1e-9 * fabs(sequence->step) ? 0 : value);
}

bool sequence_has(const Sequence *sequence, const char *value) {
    // Each image of a family asks, so a range is not searched.
    bool is_range = sequence->words.count == 0;
    double nearest = is_range ? round((strtod(value, NULL) - sequence->first) / sequence->step) : 0;
    bool found = false;
    for (size_t i = nearest > 0 ? (size_t)fmin(nearest, (double)sequence->count - 1) : 0;
         !found && i < sequence->count; i += is_range ? sequence->count : 1) {
        Buffer text = {0};
        sequence_append_value(sequence, i, &text);
        found = strcmp(text.data, value) == 0;
        buffer_finish(&text);
    }
    return found;
}

void sequence_finish(Sequence *sequence) {
    string_array_finish(&sequence->words);
}
