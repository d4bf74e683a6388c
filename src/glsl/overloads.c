#include "glsl/overloads.h"

// Those of GLSL ES 1.00. A form has the result and then the parameters: g is a float or a vector,
// the same throughout, f is a float and v is a vec3.
static const struct {
    const char *form, *names;
} BUILT_INS[] = {
    {"gg", " radians degrees sin cos tan asin acos atan exp log exp2 log2 sqrt inversesqrt abs "
           "sign floor ceil fract normalize "},
    {"ggg", " atan pow mod min max step reflect "},
    {"ggf", " mod min max "},
    {"gfg", " step "},
    {"gggg", " clamp mix smoothstep faceforward "},
    {"ggff", " clamp "},
    {"gggf", " mix refract "},
    {"gffg", " smoothstep "},
    {"fg", " length "},
    {"fgg", " distance dot "},
    {"vvv", " cross "},
};

// Such as "max float float float ".
static void note_signature(const GlslToken *name, const GlslToken *end, Interner *signatures) {
    Buffer text = {0};
    buffer_printf(&text, "%.*s ", GLSL_TEXT(*name));
    for (const GlslToken *at = name + 2; at < end && !glsl_is(at, ")"); at++) {
        bool follows_qualifiers =
            strchr("(,", at[-1].text[0]) || glsl_is_one_of(at - 1, " in const ");
        if (follows_qualifiers && !glsl_is_one_of(at, " in const ")) {
            buffer_printf(&text, "%.*s ", GLSL_TEXT(*at));
        }
    }
    interner_add(signatures, text.data, text.size);
    buffer_finish(&text);
}

static const char *type_of(char letter, int size) {
    static const char *const types[] = {"float", "vec2", "vec3", "vec4"};
    return types[letter == 'g' ? size - 1 : letter == 'v' ? 2 : 0];
}

// Unless the shader has that very signature.
static void add_caller(const GlslToken *name, const char *form, int size, Interner *signatures,
                       GlslSources *sources, GlslTokens *out) {
    Buffer signature = {0};
    Buffer parameters = {0};
    buffer_printf(&signature, "%.*s ", GLSL_TEXT(*name));
    int count = (int)strlen(form) - 1;
    for (int i = 0; i < count; i++) {
        buffer_printf(&signature, "%s ", type_of(form[i + 1], size));
        buffer_printf(&parameters, "%s%s %c", i > 0 ? "," : "", type_of(form[i + 1], size),
                      'a' + i);
    }
    if (interner_is_new(signatures, signature.data, signature.size)) {
        glsl_split_made(sources,
                        string_printf("%s %.*s(%s) { return", type_of(form[0], size),
                                      GLSL_TEXT(*name), parameters.data),
                        name->place, out);
        array_push(out, *name);
        out->items[out->count - 1].is_built_in = true;
        glsl_split_made(sources, string_printf("(%.*s); }", 2 * count - 1, "a,b,c"), name->place,
                        out);
    }
    buffer_finish(&parameters);
    buffer_finish(&signature);
}

void glsl_keep_overloaded_built_ins(const GlslTokens *tokens, GlslSources *sources,
                                    Interner *renamed, GlslTokens *out) {
    Interner signatures = {0};
    GlslTokens names = {0};
    int depth = 0;
    for (size_t i = 0; i + 1 < tokens->count; i++) {
        const GlslToken *token = &tokens->items[i];
        depth += (strchr("({", token->text[0]) != NULL) - (strchr(")}", token->text[0]) != NULL);
        bool is_function =
            depth == 0 && i > 0 && token[-1].kind == GLSL_WORD && glsl_is(token + 1, "(");
        for (size_t j = 0; is_function && j < COUNT_OF(BUILT_INS); j++) {
            if (glsl_is_one_of(token, BUILT_INS[j].names)) {
                note_signature(token, tokens->items + tokens->count, &signatures);
                if (interner_is_new(renamed, token->text, token->size)) {
                    array_push(&names, *token);
                }
            }
        }
    }
    for (size_t i = 0; i < names.count * COUNT_OF(BUILT_INS); i++) {
        const GlslToken *name = &names.items[i / COUNT_OF(BUILT_INS)];
        size_t row = i % COUNT_OF(BUILT_INS);
        for (int size = 1; size <= 4 && glsl_is_one_of(name, BUILT_INS[row].names); size++) {
            add_caller(name, BUILT_INS[row].form, size, &signatures, sources, out);
        }
    }
    array_finish(&names);
    interner_finish(&signatures);
}
