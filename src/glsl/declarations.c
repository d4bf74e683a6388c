#include "glsl/declarations.h"

#include "glsl/constants.h"

enum { DEEPEST_STRUCT = 16 };

typedef enum { PLAIN, CONSTANT, UNIFORM, INPUT, OUTPUT } Storage;

typedef struct {
    Storage storage;
    int location, index;
} Qualifiers;

// One name of a declaration.
typedef struct {
    const GlslToken *type, *name;
    uint32_t length;
    const GlslToken *value, *end; // its initialiser, after the "="; empty if it has none
} Declarator;

typedef ARRAY(Declarator) Declarators;

typedef struct {
    UserShader *shader;
    Diagnostics *diagnostics;
    GlslTokens out;
    GlslConstants constants;
    Interner struct_names;
    ARRAY(Declarators) structs;
    size_t variables_met;
    bool failed;
} Reading;

// What follows the token, or the bracket that it opens. The text ends with a GLSL_END.
static const GlslToken *skip(const GlslToken *token) {
    int depth = 0;
    do {
        depth += (strchr("([{", token->text[0]) != NULL) - (strchr(")]}", token->text[0]) != NULL);
        token++;
    } while (depth > 0 && token->kind != GLSL_END);
    return token;
}

static void copy(GlslTokens *out, const GlslToken *from, const GlslToken *end) {
    for (; from < end; from++) {
        array_push(out, *from);
    }
}

static void read_layout(Reading *reading, const GlslToken *at, const GlslToken *end,
                        Qualifiers *qualifiers) {
    for (; at < end; at++) {
        int64_t value;
        if (glsl_is_one_of(at, " origin_upper_left pixel_center_integer ")) {
            reading->failed =
                !glsl_error(&reading->shader->sources, reading->diagnostics, at->place,
                            "gl_FragCoord always counts pixel centres from the bottom left");
        } else if (at + 2 < end && glsl_is_one_of(at, " location index ") &&
                   glsl_evaluate(at + 2, 1, &reading->constants, &value)) {
            *(glsl_is(at, "index") ? &qualifiers->index : &qualifiers->location) = (int)value;
        }
    }
}

static const GlslToken *read_qualifiers(Reading *reading, const GlslToken *at,
                                        Qualifiers *qualifiers) {
    static const char *const words[] = {
        [PLAIN] = " flat smooth noperspective centroid sample invariant precise ",
        [CONSTANT] = " const ",
        [UNIFORM] = " uniform ",
        [INPUT] = " in varying ",
        [OUTPUT] = " out "};
    for (;; at++) {
        if (glsl_is(at, "layout") && glsl_is(at + 1, "(")) {
            read_layout(reading, at, skip(at + 1), qualifiers);
            at = skip(at + 1) - 1;
            continue;
        }
        Storage storage = PLAIN;
        while (storage <= OUTPUT && !glsl_is_one_of(at, words[storage])) {
            storage++;
        }
        if (storage > OUTPUT) {
            return at;
        }
        qualifiers->storage = storage == PLAIN ? qualifiers->storage : storage;
    }
}

// Moves past a size in square brackets, if there is one.
static const GlslToken *read_length(const Reading *reading, const GlslToken *at, uint32_t *length) {
    if (!glsl_is(at, "[")) {
        return at;
    }
    int64_t value = 0;
    bool known = glsl_evaluate(at + 1, (size_t)(skip(at) - at - 2), &reading->constants, &value);
    *length = known && value > 0 ? (uint32_t)value : NO_INDEX;
    return skip(at);
}

// From the first name on. Returns the ";", or NULL when this is no list of variables.
static const GlslToken *read_declarators(const Reading *reading, const GlslToken *type,
                                         const GlslToken *at, Declarators *list) {
    uint32_t of_type = 0;
    for (at = read_length(reading, at, &of_type); at->kind == GLSL_WORD; at++) {
        Declarator one = {.type = type, .name = at, .length = of_type};
        at = read_length(reading, at + 1, &one.length);
        one.value = at + glsl_is(at, "=");
        for (one.end = one.value;
             one.value > at && one.end->kind != GLSL_END && !strchr(",;}", one.end->text[0]);) {
            one.end = skip(one.end);
        }
        at = one.end;
        array_push(list, one);
        if (!glsl_is(at, ",")) {
            break;
        }
    }
    return glsl_is(at, ";") ? at : NULL;
}

static Declarators read_fields(Reading *reading, const GlslToken *brace) {
    Declarators fields = {0};
    for (const GlslToken *at = brace + 1; at && at->kind == GLSL_WORD;) {
        const GlslToken *type = read_qualifiers(reading, at, &(Qualifiers){0});
        at = type->kind == GLSL_WORD ? read_declarators(reading, type, type + 1, &fields) : NULL;
        at = at ? at + 1 : NULL;
    }
    return fields;
}

static void add_struct(Reading *reading, const GlslToken *name, Declarators fields) {
    if (interner_is_new(&reading->struct_names, name->text, name->size)) {
        array_push(&reading->structs, fields);
    } else {
        array_finish(&fields);
    }
}

// Takes over the variable's name.
static void add_variable(Reading *reading, ShaderVariables *list, ShaderVariable variable,
                         int depth) {
    uint32_t known =
        interner_find(&reading->struct_names, variable.type_name.text, variable.type_name.size);
    if (!reading->failed &&
        (++reading->variables_met > MAX_SHADER_UNIFORMS || depth > DEEPEST_STRUCT)) {
        reading->failed = !glsl_error(
            &reading->shader->sources, reading->diagnostics, variable.place,
            "the shader has more uniforms and inputs than the limit of %d", MAX_SHADER_UNIFORMS);
    }
    if (known == NO_INDEX) {
        variable.type = glsl_type_of(&variable.type_name);
        array_push(list, variable);
        return;
    }
    const Declarators *fields = &reading->structs.items[known];
    uint32_t elements = variable.length == NO_INDEX ? 1 : MAX(variable.length, 1);
    for (size_t i = 0; i < elements * fields->count && !reading->failed; i++) {
        const Declarator *field = &fields->items[i % fields->count];
        ShaderVariable part = variable;
        part.name = variable.length > 0
                        ? string_printf("%s[%zu].%.*s", variable.name, i / fields->count,
                                        (int)field->name->size, field->name->text)
                        : string_printf("%s.%.*s", variable.name, (int)field->name->size,
                                        field->name->text);
        part.type_name = *field->type;
        part.length = field->length;
        add_variable(reading, list, part, depth + 1);
    }
    free(variable.name);
}

static void note_declarator(Reading *reading, const Qualifiers *qualifiers, const Declarator *one) {
    UserShader *shader = reading->shader;
    int64_t value;
    if (qualifiers->storage >= UNIFORM) {
        ShaderVariables *lists[] = {&shader->uniforms, &shader->inputs, &shader->outputs};
        add_variable(reading, lists[qualifiers->storage - UNIFORM],
                     (ShaderVariable){.name = string_copy_prefix(one->name->text, one->name->size),
                                      .type_name = *one->type,
                                      .place = one->name->place,
                                      .length = one->length,
                                      .slot = NO_INDEX,
                                      .location = qualifiers->location,
                                      .index = qualifiers->index},
                     0);
    } else if (qualifiers->storage == CONSTANT &&
               glsl_evaluate(one->value, (size_t)(one->end - one->value), &reading->constants,
                             &value) &&
               interner_is_new(&reading->constants.names, one->name->text, one->name->size)) {
        array_push(&reading->constants.values, value);
    }
}

// A plain variable's initialiser may read an input, so it becomes a statement that runs later.
static void write_declarator(Reading *reading, Storage storage, const Declarator *one) {
    GlslTokens *later = &reading->shader->initialisers;
    bool has_value = one->value < one->end;
    bool runs_later =
        storage != CONSTANT && storage != UNIFORM && one->length == 0 &&
        (has_value ? !glsl_is(one->value, "{") : glsl_type_is_numbers(glsl_type_of(one->type)));
    copy(&reading->out, one->name, runs_later ? one->name + 1 : one->end);
    if (runs_later && storage != INPUT) {
        copy(later, one->name, one->end);
        if (!has_value) {
            glsl_split_at("=", one->name->place, later);
            array_push(later, *one->type);
            glsl_split_at("(0)", one->name->place, later);
        }
        glsl_split_at(";", one->name->place, later);
    }
}

static void write_storage(Reading *reading, Storage storage, GlslPlace place) {
    if (storage == CONSTANT || storage == UNIFORM) {
        glsl_split_at(storage == CONSTANT ? "const" : "uniform", place, &reading->out);
    }
}

// Each as a declaration of its own.
static void write_fields(Reading *reading, const Qualifiers *qualifiers,
                         const Declarators *fields) {
    for (size_t i = 0; i < fields->count; i++) {
        const Declarator *field = &fields->items[i];
        write_storage(reading, qualifiers->storage, field->type->place);
        copy(&reading->out, field->type,
             glsl_is(field->type + 1, "[") ? skip(field->type + 1) : field->type + 1);
        copy(&reading->out, field->name, field->end);
        glsl_split_at(";", field->name->place, &reading->out);
        note_declarator(reading, qualifiers, field);
    }
}

// Returns what follows it, or NULL when it is no declaration of variables. A block becomes a struct
// if it has a name, and else its fields become variables.
static const GlslToken *read_declaration(Reading *reading, const Qualifiers *qualifiers,
                                         const GlslToken *start) {
    const GlslToken *type = start + (glsl_is(start, "struct") && start[1].kind == GLSL_WORD);
    bool has_fields = glsl_is(type + 1, "{");
    const GlslToken *names = has_fields ? skip(type + 1) : type + 1;
    Declarators list = {0};
    const GlslToken *end = read_declarators(reading, type, names, &list);
    Declarators fields = end && has_fields ? read_fields(reading, type + 1) : (Declarators){0};
    bool is_block = has_fields && !glsl_is(start, "struct");
    if (end && is_block && list.count == 0) {
        write_fields(reading, qualifiers, &fields);
        array_finish(&fields);
    } else if (end) {
        write_storage(reading, qualifiers->storage, start->place);
        if (is_block) {
            glsl_split_at("struct", start->place, &reading->out);
            copy(&reading->out, type, type + 2);
            write_fields(reading, &(Qualifiers){0}, &fields);
        }
        copy(&reading->out, is_block ? names - 1 : start,
             list.count > 0 ? list.items[0].name : end + 1);
        if (has_fields) {
            add_struct(reading, type, fields);
        }
    }
    for (size_t i = 0; end && i < list.count; i++) {
        write_declarator(reading, qualifiers->storage, &list.items[i]);
        array_push(&reading->out, *list.items[i].end);
        note_declarator(reading, qualifiers, &list.items[i]);
    }
    array_finish(&list);
    return end ? end + 1 : NULL;
}

static const GlslToken *read_statement(Reading *reading, const GlslToken *start) {
    Qualifiers qualifiers = {0};
    const GlslToken *type = read_qualifiers(reading, start, &qualifiers);
    // An empty statement, or qualifiers for nothing or for a name that is declared already.
    if (glsl_is(type, ";") || (type > start && qualifiers.storage == PLAIN &&
                               type->kind == GLSL_WORD && glsl_is(type + 1, ";"))) {
        return type + (glsl_is(type, ";") ? 1 : 2);
    }
    const GlslToken *end =
        type->kind == GLSL_WORD ? read_declaration(reading, &qualifiers, type) : NULL;
    if (!end) {
        for (end = start; end->kind != GLSL_END && !strchr(";{", end->text[0]);) {
            end = skip(end);
        }
        end = end->kind == GLSL_END ? end : skip(end);
        copy(&reading->out, start, end);
        if (!strchr(";}", end[-1].text[0])) {
            reading->failed =
                !glsl_error(&reading->shader->sources, reading->diagnostics, end[-1].place,
                            "the shader ends in the middle of a declaration");
        }
    }
    return end;
}

bool glsl_read_declarations(UserShader *shader, Diagnostics *diagnostics) {
    GlslTokens tokens = shader->text.tokens;
    Reading reading = {.shader = shader, .diagnostics = diagnostics};
    array_push(&tokens, (GlslToken){.text = " ", .kind = GLSL_END});
    for (const GlslToken *at = tokens.items; at->kind != GLSL_END && !reading.failed;) {
        at = read_statement(&reading, at);
    }
    shader->text.tokens = reading.out;
    for (size_t i = 0; i < reading.structs.count; i++) {
        array_finish(&reading.structs.items[i]);
    }
    array_finish(&reading.structs);
    interner_finish(&reading.struct_names);
    interner_finish(&reading.constants.names);
    array_finish(&reading.constants.values);
    array_finish(&tokens);
    return !reading.failed;
}
