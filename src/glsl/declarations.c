#include "glsl/declarations.h"

#include "glsl/constants.h"
#include "glsl/undefined.h"

enum { DEEPEST_STRUCT = 16 };

typedef enum { PLAIN, CONSTANT, UNIFORM, INPUT, OUTPUT } Storage;

typedef struct {
    Storage storage;
    int location, index;
} Qualifiers;

typedef struct {
    UserShader *shader;
    Diagnostics *diagnostics;
    GlslTokens out;
    GlslScope scope;
    Definer definer;
    Interner varying_names; // what is no constant: variables, uniforms and the shader's functions
    size_t variables_met;
    bool failed;
} Reading;

static void read_layout(Reading *reading, const GlslToken *at, const GlslToken *end,
                        Qualifiers *qualifiers) {
    for (; at < end; at++) {
        int64_t value;
        if (glsl_is_one_of(at, " origin_upper_left pixel_center_integer ")) {
            reading->failed =
                !glsl_error(&reading->shader->sources, reading->diagnostics, at->place,
                            "gl_FragCoord always counts pixel centres from the bottom left");
        } else if (at + 2 < end && glsl_is_one_of(at, " location index ") &&
                   glsl_evaluate(at + 2, 1, &reading->scope.constants, &value)) {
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
            read_layout(reading, at, glsl_skip(at + 1), qualifiers);
            at = glsl_skip(at + 1) - 1;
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

// Takes over the variable's name.
static void add_variable(Reading *reading, ShaderVariables *list, ShaderVariable variable,
                         int depth) {
    const GlslStruct *record = glsl_find_struct(&reading->scope, &variable.type_name);
    if (!reading->failed &&
        (++reading->variables_met > MAX_SHADER_UNIFORMS || depth > DEEPEST_STRUCT)) {
        reading->failed = !glsl_error(
            &reading->shader->sources, reading->diagnostics, variable.place,
            "the shader has more uniforms and inputs than the limit of %d", MAX_SHADER_UNIFORMS);
    }
    if (!record) {
        variable.type = glsl_type_of(&variable.type_name);
        array_push(list, variable);
        return;
    }
    const Declarators *fields = &record->fields;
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
                                      .has_initialiser = one->value.at < one->value.end,
                                      .slot = NO_INDEX,
                                      .location = qualifiers->location,
                                      .index = qualifiers->index},
                     0);
    } else if (qualifiers->storage == CONSTANT &&
               glsl_evaluate(one->value.at, (size_t)(one->value.end - one->value.at),
                             &reading->scope.constants, &value) &&
               interner_is_new(&reading->scope.constants.names, one->name->text, one->name->size)) {
        array_push(&reading->scope.constants.values, value);
    }
    if (qualifiers->storage != CONSTANT) {
        interner_add(&reading->varying_names, one->name->text, one->name->size);
    }
}

static bool is_constant(const Reading *reading, GlslRange value) {
    for (const GlslToken *at = value.at; at < value.end; at++) {
        if (interner_find(&reading->varying_names, at->text, at->size) != NO_INDEX) {
            return false;
        }
    }
    return true;
}

// The elements in braces or in a constructor; 0 for any other value.
static size_t count_elements(GlslRange value) {
    const GlslToken *list = glsl_is(value.at + 1, "[") ? glsl_skip(value.at + 1) : value.at;
    size_t count = 0;
    if ((list > value.at || glsl_is(list, "{")) && glsl_skip(list) == value.end) {
        for (const GlslToken *at = list + 1; at < value.end - 1; at = glsl_skip(at)) {
            count += at == list + 1 || glsl_is(at - 1, ",");
        }
    }
    return count;
}

// `length` fills a first pair of brackets that is empty.
static void write_type(Reading *reading, const Declarator *one, size_t length) {
    const GlslRange sizes[] = {one->own_sizes, one->type_sizes};
    array_push(&reading->out, *one->type);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        for (const GlslToken *at = sizes[i].at; at < sizes[i].end; at++) {
            if (length > 0 && glsl_is(at, "]") && glsl_is(at - 1, "[")) {
                glsl_split_made(&reading->shader->sources, string_printf("%zu", length), at->place,
                                &reading->out);
                length = 0;
            }
            array_push(&reading->out, *at);
        }
    }
}

// An initialiser that reads an input must run once that is fed. It becomes a function that stands
// where it stood, so that its names keep their meaning.
static void write_deferred(Reading *reading, const Declarator *one, size_t length) {
    GlslSources *sources = &reading->shader->sources;
    GlslPlace place = one->name->place;
    size_t number = reading->out.count;
    write_type(reading, one, length);
    glsl_split_made(sources, string_printf("stage_first%zu() {", number), place, &reading->out);
    write_type(reading, one, length);
    glsl_split_at("stage_value =", place, &reading->out);
    definer_copy_expression(&reading->definer, one->value);
    glsl_split_at("; return stage_value; }", place, &reading->out);
    write_type(reading, one, length);
    array_push(&reading->out, *one->name);
    array_push(&reading->shader->initialisers, *one->name);
    glsl_split_made(sources, string_printf("= stage_first%zu();", number), place,
                    &reading->shader->initialisers);
}

// As a declaration of its own. An input or an output becomes a plain variable.
static void write_variable(Reading *reading, const Qualifiers *qualifiers, const Declarator *one) {
    Storage storage = qualifiers->storage;
    bool has_value = one->value.at < one->value.end;
    size_t length = has_value ? count_elements(one->value) : 0;
    bool has_size =
        one->length != NO_INDEX || length > 0 ||
        !glsl_is((one->own_sizes.at < one->own_sizes.end ? one->own_sizes : one->type_sizes).at + 1,
                 "]");
    if (storage == CONSTANT || storage == UNIFORM) {
        glsl_split_at(storage == CONSTANT ? "const" : "uniform", one->type->place, &reading->out);
    }
    if (storage == PLAIN && has_size && !is_constant(reading, one->value)) {
        write_deferred(reading, one, length);
    } else {
        array_push(&reading->out, *one->type);
        glsl_copy(&reading->out, one->type_sizes.at, one->type_sizes.end);
        glsl_copy(&reading->out, one->name, one->value.end);
    }
    glsl_split_at(";", one->value.end->place, &reading->out);
    if (!has_value && (storage == PLAIN || storage == OUTPUT)) {
        definer_zero(&reading->definer, one, &reading->shader->initialisers);
    }
    note_declarator(reading, qualifiers, one);
}

static void write_block_as_struct(Reading *reading, const GlslToken *name, Declarators fields) {
    glsl_split_at("struct", name->place, &reading->out);
    array_push(&reading->out, *name);
    glsl_split_at("{", name->place, &reading->out);
    for (size_t i = 0; i < fields.count; i++) {
        const Declarator *field = &fields.items[i];
        write_type(reading, field, 0);
        array_push(&reading->out, *field->name);
        glsl_split_at(";", field->name->place, &reading->out);
    }
    glsl_split_at("};", name->place, &reading->out);
}

// Returns what follows it, or NULL when it is no declaration of variables. A block becomes a struct
// if it has a name, and else its fields become variables.
static const GlslToken *read_declaration(Reading *reading, const Qualifiers *qualifiers,
                                         GlslToken *start) {
    bool is_struct = glsl_is(start, "struct");
    GlslToken *type = start + (is_struct && start[1].kind == GLSL_WORD);
    bool has_fields = glsl_is(type + 1, "{");
    const GlslToken *names = has_fields ? glsl_skip(type + 1) : type + 1;
    Declarators list = {0};
    const GlslToken *end = glsl_read_declarators(&reading->scope, type, names, &list);
    end = list.count > 0 || has_fields ? end : NULL;
    Declarators fields =
        end && has_fields ? glsl_read_fields(&reading->scope, type + 1) : (Declarators){0};
    if (end && has_fields && !is_struct && list.count == 0) {
        array_finish(&list);
        list = fields;
    } else if (end && has_fields) {
        if (glsl_is(type, "struct")) { // each variable is declared apart, so its type needs a name
            type->text = string_printf("stage_struct%zu", reading->out.count);
            type->size = (uint32_t)strlen(type->text);
            array_push(&reading->shader->sources.made, (char *)type->text);
        }
        if (is_struct) {
            glsl_split_at("struct", type->place, &reading->out);
            glsl_copy(&reading->out, type, names);
            glsl_split_at(";", type->place, &reading->out);
        } else {
            write_block_as_struct(reading, type, fields);
        }
        glsl_add_struct(&reading->scope, type, fields);
    }
    for (size_t i = 0; end && i < list.count; i++) {
        // A promise about the depth only lets a driver be quicker.
        if (!glsl_is(list.items[i].name, "gl_FragDepth")) {
            write_variable(reading, qualifiers, &list.items[i]);
        }
    }
    array_finish(&list);
    return end ? end + 1 : NULL;
}

static const GlslToken *read_statement(Reading *reading, GlslToken *start) {
    Qualifiers qualifiers = {0};
    const GlslToken *type = read_qualifiers(reading, start, &qualifiers);
    // An empty statement, or qualifiers for nothing or for a name that is declared already.
    if (glsl_is(type, ";") || (type > start && qualifiers.storage == PLAIN &&
                               type->kind == GLSL_WORD && glsl_is(type + 1, ";"))) {
        return type + (glsl_is(type, ";") ? 1 : 2);
    }
    const GlslToken *end = type->kind == GLSL_WORD
                               ? read_declaration(reading, &qualifiers, start + (type - start))
                               : NULL;
    if (!end) {
        for (end = start; end->kind != GLSL_END && !strchr(";{", end->text[0]);) {
            end = glsl_skip(end);
        }
        end = end->kind == GLSL_END ? end : glsl_skip(end);
        if (type->kind == GLSL_WORD && type[1].kind == GLSL_WORD) {
            interner_add(&reading->varying_names, type[1].text, type[1].size);
        }
        definer_copy_function(&reading->definer, (GlslRange){start, end});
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
    reading.definer =
        (Definer){.scope = &reading.scope, .sources = &shader->sources, .out = &reading.out};
    definer_survey(&reading.definer, &tokens);
    for (int i = 0; i < 2; i++) { // since the readers look one token ahead
        array_push(&tokens, (GlslToken){.text = " ", .kind = GLSL_END});
    }
    for (size_t next = 0; tokens.items[next].kind != GLSL_END && !reading.failed;) {
        next = (size_t)(read_statement(&reading, &tokens.items[next]) - tokens.items);
    }
    shader->text.tokens = (GlslTokens){0};
    definer_add_guards(&reading.definer, shader->entry, &shader->text.tokens);
    for (size_t i = 0; i < reading.out.count; i++) {
        array_push(&shader->text.tokens, reading.out.items[i]);
    }
    array_finish(&reading.out);
    definer_finish(&reading.definer);
    glsl_scope_finish(&reading.scope);
    interner_finish(&reading.varying_names);
    array_finish(&tokens);
    return !reading.failed;
}
