// Paths as scenes write them.
#pragma once

#include "parse/words/lexer.h"

// Joins `path` to `folder`. A file that is really named as written wins over the plain spelling.
// The caller frees the result.
char *resolve_path(const char *folder, Token path);
// With no dot or slash, so more likely a name than a path.
bool is_bare_word(Token token);
// After an error about a file that is not there, suggests one with a similar name.
void hint_nearest_file(const char *path, Diagnostics *diagnostics);
