#include "glsl/macros.h"

enum { DEEPEST = 200 };

typedef struct Macro {
    bool defined, takes_arguments;
    bool is_expanding;
    Interner parameters;
    GlslTokens body;
} Macro;

typedef ARRAY(GlslTokens) Arguments;

bool macros_fail(Macros *macros, GlslPlace place, const char *format, ...) {
    if (!macros->failed) {
        Buffer message = {0};
        va_list arguments;
        va_start(arguments, format);
        buffer_vprintf(&message, format, arguments);
        va_end(arguments);
        glsl_error(macros->sources, macros->diagnostics, place, "%s", message.data);
        buffer_finish(&message);
    }
    macros->failed = true;
    return false;
}

bool macros_count_steps(Macros *macros, size_t steps, GlslPlace place) {
    macros->steps += steps;
    return macros->steps <= MAX_GLSL_STEPS
               ? !macros->failed
               : macros_fail(macros, place,
                             "macros and includes take the shader past the limit of %d tokens",
                             MAX_GLSL_STEPS);
}

static Macro *find(const Macros *macros, const GlslToken *name) {
    uint32_t index =
        name->kind == GLSL_WORD ? interner_find(&macros->names, name->text, name->size) : NO_INDEX;
    return index != NO_INDEX && macros->list.items[index].defined ? &macros->list.items[index]
                                                                  : NULL;
}

bool macros_have(const Macros *macros, const GlslToken *name) {
    return find(macros, name) != NULL || glsl_is_one_of(name, " __LINE__ __FILE__ ");
}

static void macro_finish(Macro *macro) {
    interner_finish(&macro->parameters);
    array_finish(&macro->body);
    *macro = (Macro){0};
}

void macros_undefine(Macros *macros, const GlslToken *name) {
    Macro *macro = find(macros, name);
    if (macro) {
        macro_finish(macro);
    }
}

void macros_define(Macros *macros, const GlslToken *line, size_t count) {
    macros_undefine(macros, line);
    Macro macro = {.defined = true,
                   .takes_arguments = count > 1 && glsl_is(&line[1], "(") && !line[1].after_space};
    size_t next = 1;
    if (macro.takes_arguments) {
        for (next = 2; next < count && line[next].kind == GLSL_WORD;) {
            interner_add(&macro.parameters, line[next].text, line[next].size);
            next += next + 1 < count && glsl_is(&line[next + 1], ",") ? 2 : 1;
        }
        if (next == count || !glsl_is(&line[next++], ")")) {
            macros_fail(macros, line->place,
                        "this macro's parameters are not names between brackets");
        }
    }
    for (; next < count; next++) {
        array_push(&macro.body, line[next]);
    }
    uint32_t index = interner_add(&macros->names, line->text, line->size);
    array_resize(&macros->list, MAX(macros->list.count, index + 1));
    macros->list.items[index] = macro;
}

// The input is a stack, with the next token last. A GLSL_END on it marks where a macro's text ends,
// and has that macro's number as its size.
static const GlslToken *peek(Macros *macros, GlslTokens *input) {
    for (; input->count > 0 && input->items[input->count - 1].kind == GLSL_END; input->count--) {
        macros->list.items[input->items[input->count - 1].size].is_expanding = false;
    }
    return input->count > 0 ? &input->items[input->count - 1] : NULL;
}

static GlslToken pop(Macros *macros, GlslTokens *input) {
    GlslToken token = input->items[--input->count];
    const Macro *macro = find(macros, &token);
    token.is_final |= macro && macro->is_expanding;
    return token;
}

static bool read_arguments(Macros *macros, GlslTokens *input, const GlslToken *name,
                           const Macro *macro, Arguments *arguments) {
    input->count--;
    array_push(arguments, (GlslTokens){0});
    for (int depth = 0; peek(macros, input) && macros_count_steps(macros, 1, name->place);) {
        GlslToken token = pop(macros, input);
        depth += glsl_is(&token, "(") - glsl_is(&token, ")");
        if (depth < 0) {
            size_t wanted = macro->parameters.key_ends.count;
            size_t given = wanted == 0 && arguments->count == 1 ? arguments->items->count > 0
                                                                : arguments->count;
            return given == wanted ||
                   macros_fail(macros, name->place, "'%.*s' takes %zu argument%s, not %zu",
                               GLSL_TEXT(*name), wanted, plural(wanted), given);
        }
        if (depth == 0 && glsl_is(&token, ",")) {
            array_push(arguments, (GlslTokens){0});
        } else {
            array_push(&arguments->items[arguments->count - 1], token);
        }
    }
    return macros_fail(macros, name->place, "the arguments of '%.*s' have no closing bracket",
                       GLSL_TEXT(*name));
}

// Joins the token at `index` to the one before.
static void paste(Macros *macros, GlslTokens *tokens, size_t index) {
    enum { LONGEST = 1024 };
    GlslToken *left = &tokens->items[index - 1];
    char *text = string_printf("%.*s%.*s", (int)MIN(left->size, LONGEST), left->text,
                               (int)MIN(left[1].size, LONGEST), left[1].text);
    GlslTokens joined = {0};
    array_push(&macros->sources->made, text);
    macros_count_steps(macros, strlen(text), left->place);
    glsl_split_at(text, left->place, &joined);
    if (joined.count == 1) {
        *left = joined.items[0];
        memmove(left + 1, left + 2, (--tokens->count - index) * sizeof *left);
    }
    array_finish(&joined);
}

static void substitute(Macros *macros, const Macro *macro, const Arguments *arguments,
                       GlslPlace place, GlslTokens *out) {
    const GlslToken *body = macro->body.items;
    size_t previous = 0; // where the text of the body's token before this one starts
    for (size_t i = 0; i < macro->body.count && macros_count_steps(macros, 1, place); i++) {
        if (glsl_is(&body[i], "##")) {
            continue;
        }
        uint32_t parameter = interner_find(&macro->parameters, body[i].text, body[i].size);
        const GlslTokens *argument =
            parameter < arguments->count ? &arguments->items[parameter] : NULL;
        bool joins = i > 0 && glsl_is(&body[i - 1], "##");
        size_t start = out->count;
        if (!argument) {
            array_push(out, body[i]);
            out->items[start].place = place;
        } else if (joins || (i + 1 < macro->body.count && glsl_is(&body[i + 1], "##"))) {
            for (size_t j = 0; j < argument->count && macros_count_steps(macros, 1, place); j++) {
                array_push(out, argument->items[j]);
            }
        } else {
            macros_expand(macros, argument->items, argument->count, out);
        }
        if (joins && start > previous && out->count > start) {
            paste(macros, out, start);
        }
        previous = joins ? previous : start;
    }
}

// False when the name is no call of a macro after all.
static bool expand_call(Macros *macros, Macro *macro, const GlslToken *name, GlslTokens *input) {
    if (macro->takes_arguments && !(peek(macros, input) && glsl_is(peek(macros, input), "("))) {
        return false;
    }
    Arguments arguments = {0};
    GlslTokens text = {0};
    if (!macro->takes_arguments || read_arguments(macros, input, name, macro, &arguments)) {
        substitute(macros, macro, &arguments, name->place, &text);
    }
    macro->is_expanding = true;
    array_push(input,
               (GlslToken){.kind = GLSL_END, .size = (uint32_t)(macro - macros->list.items)});
    for (size_t i = text.count; i > 0; i--) {
        array_push(input, text.items[i - 1]);
    }
    for (size_t i = 0; i < arguments.count; i++) {
        array_finish(&arguments.items[i]);
    }
    array_finish(&arguments);
    array_finish(&text);
    return true;
}

// For __LINE__ or __FILE__.
static GlslToken number_of_place(Macros *macros, GlslToken token) {
    int64_t number = glsl_is(&token, "__FILE__")
                         ? macros->file_number
                         : glsl_line_of(macros->sources, token.place) + macros->line_shift;
    char *text = string_printf("%lld", (long long)MAX(number, 0));
    array_push(&macros->sources->made, text);
    macros_count_steps(macros, token.place.offset / 256, token.place);
    return (GlslToken){
        .text = text, .size = (uint32_t)strlen(text), .place = token.place, .kind = GLSL_NUMBER};
}

void macros_expand(Macros *macros, const GlslToken *tokens, size_t count, GlslTokens *out) {
    if (count > 0 && macros->depth == DEEPEST) {
        macros_fail(macros, tokens->place, "macros are nested deeper than the limit of %d",
                    DEEPEST);
    }
    GlslTokens input = {0};
    for (size_t i = count; i > 0 && !macros->failed; i--) {
        array_push(&input, tokens[i - 1]);
    }
    macros->depth++;
    while (peek(macros, &input) && macros_count_steps(macros, 1, peek(macros, &input)->place)) {
        GlslToken token = pop(macros, &input);
        Macro *macro = token.is_final ? NULL : find(macros, &token);
        if (!macro || !expand_call(macros, macro, &token, &input)) {
            array_push(out, glsl_is_one_of(&token, " __LINE__ __FILE__ ")
                                ? number_of_place(macros, token)
                                : token);
        }
    }
    macros->depth--;
    array_finish(&input);
}

void macros_finish(Macros *macros) {
    for (size_t i = 0; i < macros->list.count; i++) {
        macro_finish(&macros->list.items[i]);
    }
    array_finish(&macros->list);
    interner_finish(&macros->names);
}
