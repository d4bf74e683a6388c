#include "glsl/undefined.h"

enum { DEEPEST_STRUCT = 16, MOST_ZEROS = 50000 };

static bool is_double(const GlslToken *type) {
    return type->text[0] == 'd' &&
           (glsl_is(type, "double") || glsl_type_is_numbers(glsl_type_of(&(GlslToken){
                                           .text = type->text + 1,
                                           .size = type->size - 1,
                                           .kind = type->size > 3 ? GLSL_WORD : GLSL_MARK})));
}

static bool is_numbers(const GlslToken *type) {
    return glsl_type_is_numbers(glsl_type_of(type)) || is_double(type);
}

static bool is_type(const Definer *definer, const GlslToken *token) {
    return token->kind == GLSL_WORD &&
           (is_numbers(token) || glsl_find_struct(definer->scope, token));
}

void definer_survey(Definer *definer, const GlslTokens *tokens) {
    bool is_in_constant = false;
    definer->guards_division = definer->guards_smoothstep = true;
    for (size_t i = 1; i < tokens->count; i++) {
        const GlslToken *token = &tokens->items[i];
        // The guards take no wider types, and so could not be given an operand that has one.
        if (is_double(token) ||
            glsl_is_one_of(token,
                           " int64_t uint64_t i64vec2 i64vec3 i64vec4 u64vec2 u64vec3 u64vec4 ") ||
            (token->kind == GLSL_NUMBER &&
             strchr("lL", token->text[token->size - 1 - (token->size > 1)]))) {
            definer->guards_division = definer->guards_smoothstep = false;
        }
        is_in_constant =
            glsl_is(token - 1, "const") || (is_in_constant && !strchr(";{", token->text[0]));
        if (is_in_constant && glsl_is(token, "=")) {
            interner_add(&definer->constants, token[-1].text, token[-1].size);
        } else if (i > 1 && glsl_is(token, "(") && token[-2].kind == GLSL_WORD &&
                   !glsl_is_one_of(token - 2, " return else ")) {
            interner_add(&definer->functions, token[-1].text, token[-1].size);
        }
        if (glsl_is(token, "smoothstep") && token[-1].kind == GLSL_WORD &&
            !glsl_is_one_of(token - 1, " return else ")) {
            definer->guards_smoothstep = false; // the shader has its own
        }
    }
}

void definer_finish(Definer *definer) {
    interner_finish(&definer->functions);
    interner_finish(&definer->constants);
}

// `place` is what is set, such as "lights[stage_i0].color".
static void write_zero(Definer *definer, const Declarator *variable, const char *place, int depth,
                       Buffer *text) {
    Buffer element = {0};
    buffer_append_text(&element, place);
    for (int i = depth; i < depth + variable->dimensions && i < DEEPEST_STRUCT; i++) {
        buffer_printf(text, "for (int stage_i%d = 0; stage_i%d < %s.length(); stage_i%d++)", i, i,
                      element.data, i);
        buffer_printf(&element, "[stage_i%d]", i);
    }
    depth += variable->dimensions + 1;
    const GlslStruct *record = glsl_find_struct(definer->scope, variable->type);
    buffer_append_text(text, "{");
    if (is_numbers(variable->type) && depth <= DEEPEST_STRUCT) {
        buffer_printf(text, "%s = %.*s(0);", element.data, GLSL_TEXT(*variable->type));
    }
    for (size_t i = 0; record && depth < DEEPEST_STRUCT && i < record->fields.count &&
                       ++definer->zeros < MOST_ZEROS;
         i++) {
        const GlslToken *name = record->fields.items[i].name;
        char *field = string_printf("%s.%.*s", element.data, (int)name->size, name->text);
        write_zero(definer, &record->fields.items[i], field, depth, text);
        free(field);
    }
    buffer_append_text(text, "}");
    buffer_finish(&element);
}

void definer_zero(Definer *definer, const Declarator *variable, GlslTokens *out) {
    // An array that has no size yet cannot be asked for its length.
    bool is_unsized = (variable->own_sizes.end - variable->own_sizes.at) == 2 ||
                      (variable->type_sizes.end - variable->type_sizes.at) == 2;
    if (!is_unsized) {
        Buffer text = {0};
        char *name = string_copy_prefix(variable->name->text, variable->name->size);
        write_zero(definer, variable, name, 0, &text);
        glsl_split_made(definer->sources, buffer_release(&text), variable->name->place, out);
        free(name);
    }
}

// The end of the operand that starts here.
static const GlslToken *skip_operand(const GlslToken *at, const GlslToken *end) {
    while (at < end && glsl_is_one_of(at, " + - ! ~ ++ -- ")) {
        at++;
    }
    for (at = at < end && (at->kind != GLSL_MARK || glsl_is(at, "(")) ? glsl_skip(at) : at;
         at < end && glsl_is_one_of(at, " ( [ . ++ -- ");) {
        at = glsl_skip(at + glsl_is(at, "."));
    }
    return MIN(at, end);
}

// The end of what an assignment takes.
static const GlslToken *skip_value(const GlslToken *at, const GlslToken *end) {
    for (int questions = 0; at < end && !strchr(",;)]}", at->text[0]); at = glsl_skip(at)) {
        questions += glsl_is(at, "?") - glsl_is(at, ":");
        if (questions < 0) {
            break;
        }
    }
    return MIN(at, end);
}

// Any name may turn out to be a constant, once functions are inlined and loops unrolled.
static bool may_be_constant_zero(GlslRange divisor) {
    bool may = false;
    for (const GlslToken *at = divisor.at; !may && at < divisor.end; at++) {
        may = at->kind == GLSL_NUMBER ? strtod(at->text, NULL) == 0
              : at->kind == GLSL_WORD ? !is_numbers(at)
                                      : at > divisor.at && glsl_is(at, "-");
    }
    return may;
}

// Not where the edges are plainly apart, nor where the compiler works out the whole call: a guard
// could change how it rounds. `bracket` opens the arguments.
static bool needs_guard(const Definer *definer, const GlslToken *bracket) {
    const GlslToken *low = bracket + 1;
    if (low->kind == GLSL_NUMBER && glsl_is(low + 1, ",") && low[2].kind == GLSL_NUMBER &&
        glsl_is(low + 3, ",")) {
        return strtof(low->text, NULL) == strtof(low[2].text, NULL);
    }
    for (const GlslToken *at = low, *end = glsl_skip(bracket); at < end; at++) {
        bool is_call = glsl_is(at + 1, "(");
        bool is_listed = interner_find(is_call ? &definer->functions : &definer->constants,
                                       at->text, at->size) != NO_INDEX;
        if (at->kind == GLSL_WORD && !glsl_is(at - 1, ".") && is_call == is_listed) {
            return true;
        }
    }
    return false;
}

// What must stay a constant expression, if it starts here; else NULL.
static const GlslToken *skip_constant(const GlslToken *at, const GlslToken *end) {
    if (glsl_is_one_of(at, " const case ")) {
        char last = glsl_is(at, "const") ? ';' : ':';
        while (at < end && at->text[0] != last) {
            at = glsl_skip(at);
        }
        return MIN(at, end);
    }
    bool takes_constants = glsl_is(at + 1, "(") && (memmem(at->text, at->size, "Offset", 6) ||
                                                    glsl_is(at, "textureGather"));
    return takes_constants ? glsl_skip(at + 1) : glsl_is(at, "[") ? glsl_skip(at) : NULL;
}

// Copies a token, or more where they belong together, and returns the next.
static const GlslToken *copy_next(Definer *definer, const GlslToken *at, const GlslToken *end) {
    const GlslToken *constant_end = skip_constant(at, end);
    if (constant_end) {
        glsl_copy(definer->out, at, constant_end);
        return constant_end;
    }
    if (definer->guards_smoothstep && glsl_is(at, "smoothstep") && glsl_is(at + 1, "(") &&
        needs_guard(definer, at + 1)) {
        definer->uses_smoothstep = true;
        glsl_split_at("stage_smoothstep", at->place, definer->out);
        return at + 1;
    }
    array_push(definer->out, *at);
    if (!definer->guards_division || !glsl_is_one_of(at, " / /= ")) {
        return at + 1;
    }
    GlslRange divisor = {at + 1, (glsl_is(at, "/") ? skip_operand : skip_value)(at + 1, end)};
    if (!may_be_constant_zero(divisor)) {
        return at + 1;
    }
    definer->uses_division = true;
    glsl_split_at("stage_divisor(", at->place, definer->out);
    definer_copy_expression(definer, divisor);
    glsl_split_at(")", at->place, definer->out);
    return divisor.end;
}

void definer_copy_expression(Definer *definer, GlslRange expression) {
    while (expression.at < expression.end) {
        expression.at = copy_next(definer, expression.at, expression.end);
    }
}

// Returns what follows it, or NULL when no declaration starts here.
static const GlslToken *copy_declaration(Definer *definer, const GlslToken *start,
                                         bool starts_loop) {
    const GlslToken *type = start + glsl_is(start, "precise");
    const GlslToken *names = type + 1;
    if (glsl_is(type, "struct")) {
        type += type[1].kind == GLSL_WORD;
        if (!glsl_is(type + 1, "{")) {
            return NULL;
        }
        names = glsl_skip(type + 1);
        glsl_add_struct(definer->scope, type, glsl_read_fields(definer->scope, type + 1));
    } else if ((names->kind != GLSL_WORD && !glsl_is(names, "[")) || !is_type(definer, type)) {
        return NULL;
    }
    Declarators list = {0};
    const GlslToken *end = glsl_read_declarators(definer->scope, type, names, &list);
    GlslTokens zeros = {0};
    for (size_t i = 0; end && i < list.count; i++) {
        const Declarator *one = &list.items[i];
        glsl_copy(definer->out, start, one->value.at);
        definer_copy_expression(definer, one->value);
        start = one->value.end;
        if (one->value.at == one->value.end && one->dimensions == 0 && is_numbers(type)) {
            glsl_split_at("=", one->name->place, definer->out);
            array_push(definer->out, *type);
            glsl_split_at("(0)", one->name->place, definer->out);
        } else if (one->value.at == one->value.end && !starts_loop) {
            definer_zero(definer, one, &zeros);
        }
    }
    if (end) {
        glsl_copy(definer->out, start, end + 1);
        glsl_copy(definer->out, zeros.items, zeros.items ? zeros.items + zeros.count : NULL);
    }
    array_finish(&zeros);
    array_finish(&list);
    return end ? end + 1 : NULL;
}

// What lies between the braces. Returns whether its last statement is a `return`.
static bool copy_block(Definer *definer, const GlslToken *brace) {
    size_t outer_structs = definer->scope->structs.count;
    const GlslToken *end = glsl_skip(brace) - 1;
    bool returns = false;
    for (const GlslToken *at = brace + 1, *next; at < end; at = next) {
        bool starts_loop = glsl_is(at - 1, "(") && glsl_is(at - 2, "for");
        bool starts_statement = strchr(";{}", at[-1].text[0]);
        returns = starts_statement ? glsl_is(at, "return") : returns;
        next = starts_statement || starts_loop || glsl_is(at - 1, ":")
                   ? copy_declaration(definer, at, starts_loop)
                   : NULL;
        if (!next && glsl_is(at, "{")) {
            array_push(definer->out, *at);
            copy_block(definer, at);
            next = glsl_skip(at);
            array_push(definer->out, next[-1]);
        }
        next = next ? next : copy_next(definer, at, end);
    }
    glsl_forget_structs(definer->scope, outer_structs);
    return returns;
}

static void zero_out_parameters(Definer *definer, const GlslToken *bracket) {
    for (const GlslToken *at = bracket + 1, *end = glsl_skip(bracket); at < end;
         at = glsl_skip(at)) {
        Declarators list = {0};
        if (glsl_is(at, "out") && !glsl_is(at - 1, "in") && is_type(definer, at + 1)) {
            glsl_read_declarators(definer->scope, at + 1, at + 2, &list);
        }
        if (list.count > 0) {
            definer_zero(definer, list.items, definer->out);
        }
        array_finish(&list);
    }
}

// A function with no `return` at all stays an error.
static void return_zero(Definer *definer, GlslRange type, GlslRange body) {
    static const char NAME[] = "stage_unset";
    while (body.at < body.end && !glsl_is(body.at, "return")) {
        body.at++;
    }
    if (body.at == body.end || type.at >= type.end || !is_type(definer, type.at) ||
        type.end - type.at > 1) {
        return;
    }
    GlslToken name = {
        .text = NAME, .size = sizeof NAME - 1, .place = type.at->place, .kind = GLSL_WORD};
    array_push(definer->out, *type.at);
    glsl_split_at("stage_unset;", name.place, definer->out);
    definer_zero(definer, &(Declarator){.type = type.at, .name = &name}, definer->out);
    glsl_split_at("return stage_unset;", name.place, definer->out);
}

void definer_copy_function(Definer *definer, GlslRange function) {
    const GlslToken *bracket = function.at;
    while (bracket < function.end && !(glsl_is(bracket, "(") && glsl_is(glsl_skip(bracket), "{"))) {
        bracket = glsl_skip(bracket);
    }
    if (bracket >= function.end || bracket < function.at + 2) {
        glsl_copy(definer->out, function.at, function.end);
        return;
    }
    const GlslToken *brace = glsl_skip(bracket);
    glsl_copy(definer->out, function.at, brace + 1);
    zero_out_parameters(definer, bracket);
    if (!copy_block(definer, brace)) {
        return_zero(definer, (GlslRange){function.at, bracket - 1},
                    (GlslRange){brace, function.end});
    }
    array_push(definer->out, function.end[-1]);
}

// The compiler cannot know that the uniform is 0, so a divisor of 0 stops being a constant.
static void write_division_guards(Buffer *text) {
    static const char *const unchanged[] = {
        "int",  "ivec2", "ivec3",  "ivec4",  "uint",   "uvec2",  "uvec3",  "uvec4", "mat2",
        "mat3", "mat4",  "mat2x3", "mat2x4", "mat3x2", "mat3x4", "mat4x2", "mat4x3"};
    buffer_append_text(text, "uniform uint stage_no_bits;"
                             "float stage_divisor(float b) { return b == 0.0 ? "
                             "uintBitsToFloat(floatBitsToUint(b) | stage_no_bits) : b; }");
    for (int size = 2; size <= 4; size++) {
        buffer_printf(text,
                      "vec%d stage_divisor(vec%d b) { return mix(b, "
                      "uintBitsToFloat(floatBitsToUint(b) | stage_no_bits), equal(b, vec%d(0))); }",
                      size, size, size);
    }
    for (size_t i = 0; i < COUNT_OF(unchanged); i++) {
        buffer_printf(text, "%s stage_divisor(%s b) { return b; }", unchanged[i], unchanged[i]);
    }
}

static void write_smoothstep_guards(Buffer *text) {
    buffer_append_text(text, "float stage_smoothstep(float a, float b, float x) { return "
                             "mix(smoothstep(a, b, x), float(x > a), a == b); }");
    for (char type[] = "vec2"; type[3] <= '4'; type[3]++) {
        buffer_printf(text,
                      "%s stage_smoothstep(%s a, %s b, %s x) { return mix(smoothstep(a, b, x), "
                      "%s(greaterThan(x, a)), equal(a, b)); }",
                      type, type, type, type, type);
        buffer_printf(text,
                      "%s stage_smoothstep(float a, float b, %s x) { return mix(smoothstep(a, b, "
                      "x), %s(greaterThan(x, %s(a))), b%s(a == b)); }",
                      type, type, type, type, type);
    }
}

void definer_add_guards(const Definer *definer, GlslPlace place, GlslTokens *out) {
    Buffer text = {0};
    buffer_append_text(&text, "");
    if (definer->uses_division) {
        write_division_guards(&text);
    }
    if (definer->uses_smoothstep) {
        write_smoothstep_guards(&text);
    }
    glsl_split_made(definer->sources, buffer_release(&text), place, out);
}
