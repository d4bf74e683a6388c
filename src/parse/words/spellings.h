// The many ways to spell a word.
#pragma once

#include "parse/words/lexer.h"
#include "scene/words.h"

enum { WORD_CAPACITY = 64 };

// The token as vocabularies spell it: without GL_ and _KHR, and with "-" for "_". Empty if it is no
// word.
const char *plain_word(Token token, char storage[WORD_CAPACITY]);
// A blend factor or equation as WebGL, Vulkan, Direct3D, Metal, WebGPU, SDL, three.js or Unity
// spells it, or NULL.
const Word *find_api_spelling(const Vocabulary *vocabulary, Token token);
