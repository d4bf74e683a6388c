#include "glsl/syntax.h"

// Finding one is a search, so a text cannot have many more noted.
enum { MOST_STRUCTS = 1024 };

const GlslToken *glsl_skip(const GlslToken *token) {
    int depth = 0;
    do {
        depth += (strchr("([{", token->text[0]) != NULL) - (strchr(")]}", token->text[0]) != NULL);
        token++;
    } while (depth > 0 && token->kind != GLSL_END);
    return token;
}

void glsl_copy(GlslTokens *out, const GlslToken *at, const GlslToken *end) {
    for (; at < end; at++) {
        array_push(out, *at);
    }
}

static GlslRange read_sizes(const GlslScope *scope, const GlslToken *start, Declarator *one) {
    const GlslToken *at = start;
    for (; glsl_is(at, "["); at = glsl_skip(at), one->dimensions++) {
        int64_t value = 0;
        bool known =
            glsl_evaluate(at + 1, (size_t)(glsl_skip(at) - at - 2), &scope->constants, &value);
        one->length = at > start ? one->length : known && value > 0 ? (uint32_t)value : NO_INDEX;
    }
    return (GlslRange){start, at};
}

const GlslToken *glsl_read_declarators(const GlslScope *scope, const GlslToken *type,
                                       const GlslToken *at, Declarators *list) {
    Declarator shared = {.type = type};
    shared.type_sizes = read_sizes(scope, at, &shared);
    for (at = shared.type_sizes.end; at->kind == GLSL_WORD; at++) {
        Declarator one = shared;
        one.name = at;
        one.own_sizes = read_sizes(scope, at + 1, &one);
        bool has_value = glsl_is(one.own_sizes.end, "=");
        at = one.value.at = one.own_sizes.end + has_value;
        while (has_value && at->kind != GLSL_END && !strchr(",;})", at->text[0])) {
            at = glsl_skip(at);
        }
        one.value.end = at;
        array_push(list, one);
        if (has_value && one.value.at == at) {
            return NULL;
        }
        if (!glsl_is(at, ",")) {
            break;
        }
    }
    return glsl_is(at, ";") && !glsl_is(at - 1, ",") ? at : NULL;
}

Declarators glsl_read_fields(const GlslScope *scope, const GlslToken *brace) {
    Declarators fields = {0};
    for (const GlslToken *at = brace + 1; at && at->kind == GLSL_WORD; at = at ? at + 1 : NULL) {
        while (glsl_is_one_of(at, " layout flat smooth noperspective centroid sample invariant "
                                  "precise in out uniform ")) {
            at = glsl_is(at + 1, "(") ? glsl_skip(at + 1) : at + 1;
        }
        at = at->kind == GLSL_WORD ? glsl_read_declarators(scope, at, at + 1, &fields) : NULL;
    }
    return fields;
}

void glsl_add_struct(GlslScope *scope, const GlslToken *name, Declarators fields) {
    if (scope->structs.count < MOST_STRUCTS) {
        array_push(&scope->structs, (GlslStruct){name, fields});
    } else {
        array_finish(&fields);
    }
}

const GlslStruct *glsl_find_struct(const GlslScope *scope, const GlslToken *type) {
    for (size_t i = scope->structs.count; i > 0; i--) {
        const GlslToken *name = scope->structs.items[i - 1].name;
        if (name->size == type->size && memcmp(name->text, type->text, type->size) == 0) {
            return &scope->structs.items[i - 1];
        }
    }
    return NULL;
}

void glsl_forget_structs(GlslScope *scope, size_t count) {
    while (scope->structs.count > count) {
        array_finish(&scope->structs.items[scope->structs.count - 1].fields);
        scope->structs.count--;
    }
}

void glsl_scope_finish(GlslScope *scope) {
    glsl_forget_structs(scope, 0);
    array_finish(&scope->structs);
    interner_finish(&scope->constants.names);
    array_finish(&scope->constants.values);
}
