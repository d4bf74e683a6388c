// Copies code, and gives a value to what GLSL leaves undefined and llvmpipe would fill from stale
// registers, differently on each run:
// - a variable, an `out` parameter or a function's result that nothing has set is 0, as in WebGL;
// - a division by a constant 0 gives what it gives at run time: infinity, or NaN;
// - smoothstep() between equal edges is a step, as it is at run time.
// Nothing else changes.
#pragma once

#include "glsl/syntax.h"

typedef struct {
    GlslScope *scope;
    GlslSources *sources;
    GlslTokens *out;
    Interner constants, functions;           // the names that the shader declares as these
    bool guards_division, guards_smoothstep; // the guards cannot serve every shader
    bool uses_division, uses_smoothstep;
    size_t zeros; // written so far
} Definer;

// Sets what the guards may be used for.
void definer_survey(Definer *definer, const GlslTokens *tokens);
void definer_finish(Definer *definer);
// A prototype, or anything that is no function, is copied as it is.
void definer_copy_function(Definer *definer, GlslRange function);
void definer_copy_expression(Definer *definer, GlslRange expression);
// Appends the statements that set the variable to 0.
void definer_zero(Definer *definer, const Declarator *variable, GlslTokens *out);
// Appends the functions that the copied code calls, which must go before it.
void definer_add_guards(const Definer *definer, GlslPlace place, GlslTokens *out);
