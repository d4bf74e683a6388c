// Advice after an error in a line. None may lead to a word with another meaning.
#pragma once

#include "parse/words/spellings.h"

// By a known synonym, else by a slip in typing, else by listing the choices. `also` may be NULL.
void hint_word(Diagnostics *diagnostics, Token token, const Vocabulary *vocabulary,
               const Vocabulary *also);
// Only by a slip in typing. Returns whether there was one.
bool hint_nearest_word(Diagnostics *diagnostics, Token token, const Vocabulary *vocabulary,
                       const Vocabulary *also);
void hint_choices(Diagnostics *diagnostics, const Vocabulary *vocabulary);
// The numbers that a statement or attribute takes. `found` stands where one was due.
void hint_form(Diagnostics *diagnostics, const char *owner, Token found);
