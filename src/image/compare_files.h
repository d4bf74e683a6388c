// Two image files against each other, with all that they hold.
#pragma once

#include "image/compare.h"

typedef struct {
    const Buffer *files[2];
    // Zeroed, but that the second may be the decoded still image of its file. They get the pair
    // that the comparison is about, and the caller finishes them either way.
    Image *images[2];
    Image *heat_map; // of that pair; may be NULL
    Buffer *why[2];  // each gets the reason if its file cannot be read
} FilePair;

// The figures are those of the first pair of pictures that fails, or else of the one that differs
// most. False when a file cannot be read.
bool files_compare(const FilePair *pair, const CompareRules *rules, Comparison *result);
