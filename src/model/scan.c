#include "model/scan.h"

#include <float.h>

#include "base/decimal.h"

Scanner scan_start(Reader *reader, const char *text) {
    reader->unit = "line";
    reader->number = 1;
    return (Scanner){reader, text};
}

bool scan_next_line(Scanner *scanner) {
    scanner->at = *scanner->at == '\n' ? scanner->at : strchrnul(scanner->at, '\n');
    if (!*scanner->at || scanner->reader->failed) {
        return false;
    }
    scanner->at++;
    scanner->reader->number += *scanner->at != '\0';
    return true;
}

static inline bool is_blank(char character) {
    return (uint8_t)character <= ' ' && character != '\n' && character != '\0';
}

static inline bool joins_lines(const char *at) {
    return at[0] == '\\' && at[1] == '\n';
}

static inline void skip_blanks(Scanner *scanner) {
    for (; is_blank(*scanner->at) || joins_lines(scanner->at); scanner->at++) {
        if (*scanner->at == '\\') {
            scanner->at++;
            scanner->reader->number++;
        }
    }
}

Slice scan_word(Scanner *scanner) {
    skip_blanks(scanner);
    const char *start = scanner->at;
    const char *at = start;
    while (*start != '#' && (uint8_t)*at > ' ' && !joins_lines(at)) {
        at++;
    }
    scanner->at = at;
    return (Slice){start, (size_t)(at - start)};
}

Slice scan_any_word(Scanner *scanner) {
    Slice word = scan_word(scanner);
    while (word.size == 0 && scan_next_line(scanner)) {
        word = scan_word(scanner);
    }
    return word;
}

Slice scan_rest(Scanner *scanner) {
    skip_blanks(scanner);
    Slice rest = {scanner->at, strcspn(scanner->at, "\n")};
    scanner->at += rest.size;
    while (rest.size > 0 && is_blank(rest.text[rest.size - 1])) {
        rest.size--;
    }
    return rest;
}

Slice slice_without_comment(Slice text, bool any) {
    for (size_t i = text.size; i > 1; i--) {
        const char *at = text.text + i - 1;
        if (*at == '#' && is_blank(at[-1]) && (any || at[1] < '0' || at[1] > '9')) {
            for (text.size = i - 1; text.size > 0 && is_blank(text.text[text.size - 1]);) {
                text.size--;
            }
            break;
        }
    }
    return text;
}

// As a program prints under a German locale, or under Microsoft's C library: 0,5 and -1.#IND00.
static bool is_foreign_number(Slice word, const char *rest, double *value) {
    char text[64];
    size_t place = (size_t)(rest - word.text);
    if (place == 0 || word.size >= sizeof text) {
        return false;
    }
    if (rest[0] == '#' && rest[-1] == '.') {
        *value = NAN;
        return true;
    }
    memcpy(text, word.text, word.size);
    text[word.size] = '\0';
    text[place] = '.';
    char *end;
    *value = strtod(text, &end);
    return rest[0] == ',' && place + 1 < word.size && *end == '\0';
}

bool slice_is_number(Slice word, double *value) {
    if (word.size == 0 || decimal_parse_short(word.text, word.size, value)) {
        return word.size > 0;
    }
    char *end;
    *value = strtod(word.text, &end);
    return end == word.text + word.size || is_foreign_number(word, end, value);
}

float scan_maybe_finite(Scanner *scanner, Slice word) {
    double value;
    if (!slice_is_number(word, &value)) {
        return (float)scan_number_from(scanner, word);
    }
    return fabs(value) <= FLT_MAX ? (float)value : NAN;
}

double scan_number_from(Scanner *scanner, Slice word) {
    double value = 0;
    bool is_number = slice_is_number(word, &value);
    if (is_number && fabs(value) <= FLT_MAX) {
        return value;
    }
    if (word.size == 0) {
        reader_fail(scanner->reader, *scanner->at ? "a number is missing"
                                                  : "the file is truncated: a number is missing");
    } else {
        reader_fail(scanner->reader, "'%.*s' is not a %snumber", SLICE_TEXT(word),
                    is_number ? "finite " : "");
    }
    return 0;
}
