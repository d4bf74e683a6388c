#pragma once

#include "parse/words/lexer.h"
#include "scene/words.h"

// A blend factor or equation as WebGL, Vulkan, Direct3D, Metal, WebGPU, SDL, three.js or Unity
// spells it, or NULL.
const Word *find_api_spelling(const Vocabulary *vocabulary, Token token);
