// Decimal numbers, whatever the locale.
#pragma once

#include "parse/words/lexer.h"

// Colours and texture coordinates reach the shaders as floats, and must stay finite there.
#define LARGEST_ATTRIBUTE 1e12

typedef enum { NUMBER_OK, NUMBER_MALFORMED, NUMBER_NOT_FINITE } NumberResult;

NumberResult number_parse(Token token, double *value);
// Whether the token starts like a number, or spells NaN or infinity.
bool number_is_meant(Token token);
