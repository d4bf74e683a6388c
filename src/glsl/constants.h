// Whole-number expressions, for #if and for the sizes of arrays.
#pragma once

#include "base/interner.h"
#include "glsl/tokens.h"

// Zeroed is none.
typedef struct {
    Interner names;
    ARRAY(int64_t) values;
} GlslConstants;

// Without `constants` every name is 0, as in #if. False when the tokens are no such expression.
bool glsl_evaluate(const GlslToken *tokens, size_t count, const GlslConstants *constants,
                   int64_t *value);
