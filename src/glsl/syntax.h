// The little of GLSL's grammar that is read here: brackets, declarations and structs.
#pragma once

#include "glsl/constants.h"
#include "glsl/types.h"

// Tokens from `at` up to `end`.
typedef struct {
    const GlslToken *at, *end;
} GlslRange;

// One name of a declaration.
typedef struct {
    const GlslToken *type, *name;
    GlslRange type_sizes, own_sizes; // the square brackets after each
    int dimensions;
    uint32_t length; // of an array, else 0; NO_INDEX when only the driver can work it out
    GlslRange value; // after the "="; empty, at the "," or ";", if it has none
} Declarator;

typedef ARRAY(Declarator) Declarators;

typedef struct {
    const GlslToken *name; // for one that has none, the word `struct`
    Declarators fields;
} GlslStruct;

// What is known at some point of the text. Zeroed is its start.
typedef struct {
    GlslConstants constants;
    ARRAY(GlslStruct) structs; // those in scope
} GlslScope;

// What follows the token, or the bracket that it opens. The text must end with a GLSL_END.
const GlslToken *glsl_skip(const GlslToken *token);
void glsl_copy(GlslTokens *out, const GlslToken *at, const GlslToken *end);

// `at` follows the type's name, or a struct's body. Returns the ";", or NULL when this is no list
// of variables.
const GlslToken *glsl_read_declarators(const GlslScope *scope, const GlslToken *type,
                                       const GlslToken *at, Declarators *list);
// Of a struct or a block.
Declarators glsl_read_fields(const GlslScope *scope, const GlslToken *brace);

// Takes over the fields.
void glsl_add_struct(GlslScope *scope, const GlslToken *name, Declarators fields);
// NULL if the type is none.
const GlslStruct *glsl_find_struct(const GlslScope *scope, const GlslToken *type);
// Keeps only the first `count`.
void glsl_forget_structs(GlslScope *scope, size_t count);
void glsl_scope_finish(GlslScope *scope);
