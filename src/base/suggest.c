#include "base/suggest.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

enum { LONGEST_WORD = 64 };

static bool same_letter(char a, char b) {
    return tolower((unsigned char)(a == '_' ? '-' : a)) ==
           tolower((unsigned char)(b == '_' ? '-' : b));
}

// Insertions, deletions, replacements and swaps of neighbours each cost 1.
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    unsigned cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = (unsigned)(i + j);
                continue;
            }
            unsigned best = cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]);
            best = MIN(best, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1])) {
                best = MIN(best, cost[i - 2][j - 2] + 1);
            }
            cost[i][j] = best;
        }
    }
    return cost[a_length][b_length];
}

bool suggestion_offer(Suggestion *suggestion, const char *candidate) {
    if (suggestion->best && strcmp(suggestion->best, candidate) == 0) {
        return false;
    }
    size_t typed_length = strlen(suggestion->typed);
    size_t length = strlen(candidate);
    if (typed_length > LONGEST_WORD || length > LONGEST_WORD) {
        return false;
    }
    size_t distance = edit_distance(suggestion->typed, typed_length, candidate, length);
    bool is_start =
        typed_length >= 3 && strncasecmp(suggestion->typed, candidate, typed_length) == 0;
    // More than a slip of the fingers may be another word, with another meaning.
    size_t slips = MAX(typed_length, length) <= 4 ? 1 : 2;
    distance = distance <= slips ? distance : slips + 1;
    if ((distance > slips && !is_start) ||
        (suggestion->distance > 0 && distance + 1 > suggestion->distance)) {
        return false;
    }
    bool is_tie = suggestion->distance == distance + 1;
    suggestion->best = is_tie ? NULL : candidate;
    suggestion->distance = distance + 1;
    return !is_tie;
}
