// The values of a `for` or a `vary`: words, or A..B [step S].
#pragma once

#include "parse/words/lexer.h"

// Zeroed is empty.
typedef struct {
    StringArray words;
    double first, step;
    size_t count;
} Sequence;

// The next token as a variable keeps it, quotes and all. Its size is 0 at the end of the line.
Token take_value(Lexer *lexer);
// Warns where the next value seems to be another language's way to assign or to count.
void warn_of_foreign_value(const Lexer *lexer);
// Reads the rest of the line.
void sequence_read(Sequence *sequence, Lexer *lexer);
void sequence_append_value(const Sequence *sequence, size_t index, Buffer *out);
bool sequence_has(const Sequence *sequence, const char *value);
void sequence_finish(Sequence *sequence);
