// Proves, one tile at a time, that drawing whole parts in some order blends farthest first.
#pragma once

#include "order/exact/arrangement.h"

typedef enum {
    TILE_IN_ORDER,
    TILE_REVERSED, // wrong in this order, but nothing crosses
    TILE_TANGLED,  // faces cross, or proving would cost more than sorting each pixel
} Verdict;

// Parts, by their canonical numbers.
typedef struct {
    uint32_t earlier, later;
} Constraint;

typedef ARRAY(Constraint) ConstraintArray;

// Scratch space; zeroed is ready for use.
typedef struct {
    ARRAY(struct Checked) checked;
    ARRAY(int64_t) sequence;
} Verifier;

// `positions` has each part's place in the order; NULL is the canonical one. A reversed tile adds
// the constraints that it breaks.
Verdict verify_tile(Verifier *verifier, const Arrangement *arrangement, const View *view,
                    size_t tile, const uint32_t *positions, ConstraintArray *constraints);
void verifier_finish(Verifier *verifier);
