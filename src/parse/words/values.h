// Reads words, numbers and colours from a line. `owner` names the statement or attribute, for
// messages. After an error each returns a harmless value.
#pragma once

#include "base/vector.h"
#include "parse/words/spellings.h"
#include "scene/blend.h"
#include "scene/words.h"

// The next token's meaning, or NULL. It is not taken.
const Word *peek_word(const Lexer *lexer, const Vocabulary *vocabulary);
int read_word(Lexer *lexer, const Vocabulary *vocabulary);
// Reports the next token as not in `vocabulary`, with the nearest word of it or of `also`.
void reject_word(Lexer *lexer, const Vocabulary *vocabulary, const Vocabulary *also);
// Reads the next attribute's word and marks it in `seen`. NULL at the end or after an error.
const Word *read_attribute(Lexer *lexer, const Vocabulary *vocabulary, unsigned *seen);

// Whether the next token is meant as a number, well-formed or not.
bool at_number(const Lexer *lexer);
double read_number(Lexer *lexer, const char *owner);
Vector read_vector(Lexer *lexer, const char *owner);
double read_number_in(Lexer *lexer, const char *owner, double low, double high);
int read_integer(Lexer *lexer, const char *owner, int low, int high);
// X, Y, width and height.
Region read_region(Lexer *lexer, const char *owner, int lowest, int smallest, int highest);

// A word or a quoted text; `what` is "a path", for example.
Token read_text(Lexer *lexer, const char *what);
// Reports anything but a comment that is left on the line.
void read_end(Lexer *lexer, const char *owner);
