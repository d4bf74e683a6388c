// Words and numbers from the text of an OBJ, MTL, STL or PLY file. It keeps the reader's place.
#pragma once

#include <string.h>
#include <strings.h>

#include "model/reader.h"

typedef struct {
    const char *text;
    size_t size; // 0 for none
} Slice;

// For printf's "%.*s".
#define SLICE_TEXT(slice) (int)MIN((slice).size, 80), (slice).text

typedef struct {
    Reader *reader;
    const char *at; // within a text that ends with NUL
} Scanner;

Scanner scan_start(Reader *reader, const char *text);
// Moves to the start of the next line. False at the end, and after a failure.
bool scan_next_line(Scanner *scanner);

// The next word on this line, unless a # starts it. A backslash joins two lines.
Slice scan_word(Scanner *scanner);
// The next word, on whichever line.
Slice scan_any_word(Scanner *scanner);
// The rest of the line, without the spaces around it.
Slice scan_rest(Scanner *scanner);

// Without the last comment that it has, if any. A # before a digit starts one only with `any`,
// since exporters make names like "Material #25".
Slice slice_without_comment(Slice text, bool any);

// Whether all of the word is a number, finite or not, with a decimal point or comma.
bool slice_is_number(Slice word, double *value);
// A number that fits a float, or a failure.
double scan_number_from(Scanner *scanner, Slice word);

// The same, but that NaN and infinity are no failure, and give NaN.
float scan_maybe_finite(Scanner *scanner, Slice word);

static inline float scan_float(Scanner *scanner) {
    return (float)scan_number_from(scanner, scan_word(scanner));
}

// In any letter case.
static inline bool slice_is(Slice slice, const char *word) {
    return slice.size == strlen(word) && strncasecmp(slice.text, word, slice.size) == 0;
}

static inline char *slice_copy(Slice slice) {
    return string_copy_prefix(slice.text, slice.size);
}
