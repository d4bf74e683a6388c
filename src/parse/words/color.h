// Colours as numbers, and as CSS writes them.
#pragma once

#include "parse/words/values.h"

typedef struct {
    bool unbounded; // R, G and B may leave 0..1
    // As one of several: numbers come in fours, and none may follow any other form.
    bool needs_alpha;
} ColorRules;

bool token_is_hex_color(Token token);
void read_color(Lexer *lexer, const char *owner, ColorRules rules, vec4 color);

// A value is 0xRRGGBB.
extern const Vocabulary COLOR_WORDS;
