// Variables, and the expressions that use them.
#pragma once

#include "base/interner.h"

typedef struct {
    Buffer words;
    bool declared;
    bool fixed;     // by --set
    bool mentioned; // in any way
    bool is_read;
    // Of its first `let` or `vary`; the line is 0 without one.
    uint32_t file, line, offset;
    bool varies;
} Variable;

// Zeroed is empty.
typedef struct {
    Interner names;
    ARRAY(Variable) list;
    uint64_t random_count;
} Variables;

// The length of the name that starts here, or 0.
size_t variable_name_length(const char *text);
// Its number, which is new and undeclared the first time.
uint32_t variables_add(Variables *variables, const char *name, size_t length);
// The variable of the $NAME or ${NAME} at `*at`, which moves past it. NULL when it is not declared.
Variable *variables_read_use(Variables *variables, const char **at);
void variables_finish(Variables *variables);

// Whether an expression starts here: a bracket, or a function.
bool expression_starts(const char *text);
// Works out the one at `*at`, which moves past it on success.
bool expression_evaluate(Variables *variables, const char **at, double *value, Buffer *why);
// As a scene would have it, without the last digits' rounding.
void append_number(Buffer *out, double value);
