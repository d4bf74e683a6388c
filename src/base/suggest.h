// Finds the valid word nearest to a mistyped one: start with `{.typed = word}`, offer each
// candidate, then read `best`.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *typed;
    // Borrowed from an offer. NULL while nothing is close enough, or two are equally close.
    const char *best;
    size_t distance; // plus 1
} Suggestion;

// True when the candidate became the best so far. Letter case is ignored.
bool suggestion_offer(Suggestion *suggestion, const char *candidate);
