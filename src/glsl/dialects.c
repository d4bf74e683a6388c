#include "glsl/dialects.h"

#include "base/interner.h"

// man/blendrender-scene.5 states these. A driver recurses along a long or deep expression.
enum { MAX_TOKENS = 250000, LONGEST_EXPRESSION = 5000, DEEPEST = 200 };

static const GlslToken *find_any(const GlslTokens *tokens, const char *words) {
    for (size_t i = 0; i < tokens->count; i++) {
        if (tokens->items[i].kind == GLSL_WORD && glsl_is_one_of(&tokens->items[i], words)) {
            return &tokens->items[i];
        }
    }
    return NULL;
}

bool dialect_check_language(const GlslSources *sources, Diagnostics *diagnostics) {
    static const struct {
        const char *words, *language;
    } signs[] = {
        {" metal_stdlib ", "Metal"},
        {" SV_Target SV_TARGET SV_Target0 SV_Position SV_POSITION cbuffer CGPROGRAM HLSLPROGRAM ",
         "HLSL"},
        {" shader_type ", "Godot's shading language"}};
    GlslTokens tokens = {0};
    glsl_split(buffer_text(&sources->files.items[0].text), 0, &tokens);
    const GlslToken *found = NULL;
    const char *language = "WGSL";
    for (size_t i = 1; !found && i < tokens.count; i++) {
        found = glsl_is(&tokens.items[i - 1], "@") &&
                        glsl_is_one_of(&tokens.items[i],
                                       " fragment vertex compute group location builtin ")
                    ? &tokens.items[i]
                    : NULL;
    }
    // A GLSL file may have such a word as a name, or as a macro.
    bool has_vectors = find_any(&tokens, " vec2 vec3 vec4 ");
    bool has_entry = has_vectors && find_any(&tokens, " main mainImage ");
    for (size_t i = 0; !found && !has_entry && i < COUNT_OF(signs); i++) {
        found = find_any(&tokens, signs[i].words);
        language = signs[i].language;
    }
    if (!found && !has_vectors && !find_any(&tokens, " include ")) {
        found = find_any(&tokens, " float2 float3 float4 half4 ");
        language = "HLSL";
    }
    if (found) {
        glsl_error(sources, diagnostics, found->place, "this is %s, and only GLSL is read",
                   language);
        diagnostics_hint(diagnostics, "SPIRV-Cross, or naga for WGSL, can translate it");
    }
    array_finish(&tokens);
    return found == NULL;
}

static bool check_stage(const UserShader *shader, Diagnostics *diagnostics) {
    static const struct {
        const char *words, *stage;
    } signs[] = {{" EmitVertex ", "geometry"},
                 {" gl_GlobalInvocationID gl_LocalInvocationID ", "compute"},
                 {" gl_Position gl_VertexID gl_PointSize ", "vertex"}};
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        const GlslToken *found = find_any(&shader->text.tokens, signs[i].words);
        if (found) {
            return glsl_error(&shader->sources, diagnostics, found->place,
                              "this is a %s shader, and only a fragment shader can be given",
                              signs[i].stage);
        }
    }
    return true;
}

// NULL when there is none. `open` has the brackets so far.
static const char *problem_of(const GlslToken *token, GlslTokens *open) {
    static const char openings[] = "([{";
    static const char closings[] = ")]}";
    char first = token->text[0];
    if (token->kind == GLSL_WORD || token->kind == GLSL_NUMBER) {
        return token->size > 1000 ? "this word is too long" : NULL;
    }
    if (strncmp(token->text, "/*", 2) == 0) {
        return "this comment has no end";
    }
    if (!strchr("()[]{}.,;:?+-*/%<>=!~&|^", first)) {
        return "GLSL has no use for this character here";
    }
    if (strchr(openings, first)) {
        array_push(open, *token);
        return open->count > DEEPEST ? "brackets are nested too deeply" : NULL;
    }
    const char *closing = strchr(closings, first);
    if (closing &&
        (open->count == 0 || open->items[--open->count].text[0] != openings[closing - closings])) {
        return "this bracket does not match the last that was opened";
    }
    return NULL;
}

bool dialect_check_tokens(const UserShader *shader, Diagnostics *diagnostics) {
    const GlslTokens *tokens = &shader->text.tokens;
    GlslTokens open = {0};
    const char *problem = NULL;
    GlslPlace place = {0};
    for (size_t i = 0, run = 0; !problem && i < tokens->count; i++) {
        place = tokens->items[i].place;
        run = strchr(",;{}", tokens->items[i].text[0]) ? 0 : run + 1;
        problem = problem_of(&tokens->items[i], &open);
        if (run > LONGEST_EXPRESSION || i == MAX_TOKENS) {
            problem = i == MAX_TOKENS ? "the shader is too long" : "this expression is too long";
        }
    }
    if (!problem && open.count > 0) {
        problem = "this bracket is never closed";
        place = open.items[open.count - 1].place;
    }
    array_finish(&open);
    return problem ? glsl_error(&shader->sources, diagnostics, place, "%s", problem)
                   : check_stage(shader, diagnostics);
}

#define LOOKUP(name, sampler, coordinate, function)                                                \
    {                                                                                              \
        name, "vec4 " name "(" sampler " s, " coordinate " c) { return " function "(s, c); }"      \
              "vec4 " name "(" sampler " s, " coordinate " c, float b) { return " function         \
              "(s, c, b); }"                                                                       \
    }
#define LOOKUP_AT_LEVEL(name)                                                                      \
    { name, "vec4 " name "(sampler2D s, vec2 c, float l) { return textureLod(s, c, l); }" }
#define LOOKUP_BY_GRADIENT(name)                                                                   \
    {                                                                                              \
        name, "vec4 " name                                                                         \
              "(sampler2D s, vec2 c, vec2 x, vec2 y) { return textureGrad(s, c, x, y); }"          \
    }
#define DECLARED(qualifiers, name, suffix)                                                         \
    { name, qualifiers " " name suffix ";" }

typedef struct {
    const char *name, *text;
} Addition;

static const Addition BUILT_IN[] = {
    DECLARED("out vec4", "gl_FragColor", ""),
    DECLARED("out vec4", "gl_FragData", "[1]"),
    DECLARED("layout(index = 1) out vec4", "gl_SecondaryFragColorEXT", ""),
    DECLARED("in vec4", "gl_FragCoord", ""),
    DECLARED("in bool", "gl_FrontFacing", ""),
    DECLARED("in vec4", "gl_TexCoord", "[1]"),
    DECLARED("in vec4", "gl_Color", ""),
    LOOKUP("texture2D", "sampler2D", "vec2", "texture"),
    LOOKUP("textureCube", "samplerCube", "vec3", "texture"),
    {"texture2DProj", "vec4 texture2DProj(sampler2D s, vec3 c) { return textureProj(s, c); }"
                      "vec4 texture2DProj(sampler2D s, vec4 c) { return textureProj(s, c); }"},
    LOOKUP_AT_LEVEL("texture2DLod"),
    LOOKUP_AT_LEVEL("texture2DLodEXT"),
    LOOKUP_BY_GRADIENT("texture2DGradEXT"),
    LOOKUP_BY_GRADIENT("texture2DGradARB"),
};

static const Addition OF_SHADERTOY[] = {
    DECLARED("uniform vec3", "iResolution", ""),
    DECLARED("uniform float", "iTime", ""),
    DECLARED("uniform float", "iGlobalTime", ""),
    DECLARED("uniform float", "iTimeDelta", ""),
    DECLARED("uniform float", "iFrameRate", ""),
    DECLARED("uniform int", "iFrame", ""),
    DECLARED("uniform vec4", "iMouse", ""),
    DECLARED("uniform vec4", "iDate", ""),
    DECLARED("uniform float", "iChannelTime", "[4]"),
    DECLARED("uniform vec3", "iChannelResolution", "[4]"),
    DECLARED("uniform sampler2D", "iChannel0", ""),
    DECLARED("uniform sampler2D", "iChannel1", ""),
    DECLARED("uniform sampler2D", "iChannel2", ""),
    DECLARED("uniform sampler2D", "iChannel3", ""),
};

// A newer GLSL took these, which an older shader may have as names.
static const char NEWLY_RESERVED[] =
    " flat smooth noperspective centroid layout switch case default active filter common partition "
    "sample patch subroutine buffer shared coherent restrict readonly writeonly precise resource "
    "superp row_major uint uvec2 uvec3 uvec4 input output packed half fixed ";

typedef struct {
    GlslTokens tokens;
    Interner declared; // at the top level
    Interner renamed;
} Translation;

static void drop_precisions(GlslTokens *tokens) {
    size_t kept = 0;
    for (size_t i = 0; i < tokens->count; i++) {
        GlslToken *token = &tokens->items[i];
        if (i + 3 < tokens->count && glsl_is(token, "precision") && glsl_is(&token[3], ";")) {
            i += 3;
        } else if (token->kind != GLSL_WORD || !glsl_is_one_of(token, " lowp mediump highp ")) {
            token->size =
                glsl_is(token, "gl_FragDepthEXT") ? (uint32_t)strlen("gl_FragDepth") : token->size;
            tokens->items[kept++] = *token;
        }
    }
    tokens->count = kept;
}

static void find_declared(const GlslTokens *tokens, Translation *translation) {
    int depth = 0;
    for (size_t i = 0; i + 1 < tokens->count; i++) {
        const GlslToken *token = &tokens->items[i];
        depth += (strchr("({", token->text[0]) != NULL) - (strchr(")}", token->text[0]) != NULL);
        if (glsl_is_one_of(&token[1], " = . ") && glsl_is_one_of(token, NEWLY_RESERVED)) {
            interner_add(&translation->renamed, token->text, token->size);
        }
        if (token[1].kind != GLSL_WORD ||
            (glsl_type_of(token).base == GLSL_OTHER && !glsl_is(token, "void"))) {
            continue;
        }
        if (depth == 0) {
            interner_add(&translation->declared, token[1].text, token[1].size);
        }
        if (glsl_is_one_of(&token[1], NEWLY_RESERVED)) {
            interner_add(&translation->renamed, token[1].text, token[1].size);
        }
    }
}

static bool is_declared(const Translation *translation, const char *name) {
    return interner_find(&translation->declared, name, strlen(name)) != NO_INDEX;
}

static void add_what_is_used(Translation *translation, const GlslTokens *tokens,
                             const Addition *additions, size_t count) {
    for (const Addition *addition = additions; addition < additions + count; addition++) {
        const GlslToken *use = NULL;
        for (size_t i = 0; !use && i < tokens->count; i++) {
            use = glsl_is(&tokens->items[i], addition->name) ? &tokens->items[i] : NULL;
        }
        if (use && !is_declared(translation, addition->name)) {
            glsl_split_at(addition->text, use->place, &translation->tokens);
        }
        if (use) {
            interner_add(&translation->renamed, use->text, use->size);
        }
    }
}

// All of them, so that any may be set.
static void add_shadertoy_uniforms(Translation *translation, GlslPlace place) {
    for (size_t i = 0; i < COUNT_OF(OF_SHADERTOY); i++) {
        if (!is_declared(translation, OF_SHADERTOY[i].name)) {
            glsl_split_at(OF_SHADERTOY[i].text, place, &translation->tokens);
        }
    }
}

// Where the copying of a function's body is.
typedef struct {
    int braces, brackets;
    int struct_braces;     // the depth at which a struct's body began, or 0
    const GlslToken *type; // of the declaration that is being copied, or NULL
    int type_brackets;
} Position;

static void copy_with_zeros(Position *position, const GlslToken *token, GlslTokens *out) {
    char first = token->text[0];
    if (position->type && position->brackets == position->type_brackets && strchr(",;", first) &&
        token[-1].kind == GLSL_WORD && (token - 2 == position->type || glsl_is(&token[-2], ","))) {
        glsl_split_at("=", token[-1].place, out);
        array_push(out, *position->type);
        glsl_split_at("(0)", token[-1].place, out);
    }
    array_push(out, *token);
    position->type = first == ';' ? NULL : position->type;
    position->braces += (first == '{') - (first == '}');
    position->brackets += (strchr("([", first) != NULL) - (strchr(")]", first) != NULL);
    if (glsl_is(token, "struct") ||
        (first == '{' && position->braces == 1 && !glsl_is(&token[-1], ")"))) {
        position->struct_braces = position->braces + (first != '{');
    } else if (first == '}' && position->braces < position->struct_braces) {
        position->struct_braces = 0;
    } else if (position->braces > 0 && !position->struct_braces &&
               glsl_type_is_numbers(glsl_type_of(token)) && token[1].kind == GLSL_WORD &&
               (strchr(";{}:", token[-1].text[0]) || glsl_is(&token[-2], "for"))) {
        position->type = token;
        position->type_brackets = position->brackets;
    }
}

void dialect_translate(UserShader *shader) {
    GlslTokens *tokens = &shader->text.tokens;
    Translation translation = {0};
    drop_precisions(tokens);
    find_declared(tokens, &translation);
    shader->is_shadertoy =
        is_declared(&translation, "mainImage") && !is_declared(&translation, "main");
    add_what_is_used(&translation, tokens, BUILT_IN, COUNT_OF(BUILT_IN));
    if (is_declared(&translation, "mainImage")) {
        add_shadertoy_uniforms(&translation, tokens->items[0].place);
    }
    Position position = {0};
    for (size_t i = 0; i < tokens->count; i++) {
        if (i < 2) { // so that there are always two to look back at
            position.brackets += glsl_is(&tokens->items[i], "(");
            position.braces += glsl_is(&tokens->items[i], "{");
            array_push(&translation.tokens, tokens->items[i]);
        } else {
            copy_with_zeros(&position, &tokens->items[i], &translation.tokens);
        }
    }
    array_finish(tokens);
    *tokens = translation.tokens;
    for (size_t i = 0; i < tokens->count; i++) {
        GlslToken *token = &tokens->items[i];
        token->renamed = interner_find(&translation.renamed, token->text, token->size) != NO_INDEX;
    }
    interner_finish(&translation.renamed);
    interner_finish(&translation.declared);
}
