#include "glsl/dialects.h"

#include "base/interner.h"
#include "glsl/overloads.h"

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

// Whether the shader gives this word a meaning of its own.
static bool declares(const GlslTokens *tokens, const GlslToken *word) {
    for (size_t i = 1; i < tokens->count; i++) {
        const GlslToken *token = &tokens->items[i];
        if (token->size == word->size && memcmp(token->text, word->text, word->size) == 0 &&
            (glsl_type_of(token - 1).base != GLSL_OTHER ||
             glsl_is_one_of(token - 1, " struct void "))) {
            return true;
        }
    }
    return false;
}

// What the four tokens from `at` on ask for that is not offered, or NULL.
static const char *missing_feature(const GlslToken *at, int version) {
    if (glsl_is(at, "buffer") && at[1].kind == GLSL_WORD && glsl_is(at + 2, "{")) {
        return "storage buffers";
    }
    if (glsl_is(at, "atomic_uint") && version >= 400) {
        return "atomic counters";
    }
    if (glsl_is_one_of(at, " imageStore imageLoad imageAtomicAdd ") && version >= 400) {
        return "images to load and store";
    }
    if (glsl_is(at, "subroutine") && glsl_is(at + 1, "uniform")) {
        return "subroutines";
    }
    bool is_later_output = glsl_is(at, "gl_FragData") && glsl_is(at + 1, "[") &&
                           at[2].kind == GLSL_NUMBER && at[2].text[0] != '0';
    return is_later_output ? "several outputs" : NULL;
}

static bool check_offered(const UserShader *shader, Diagnostics *diagnostics) {
    const GlslTokens *tokens = &shader->text.tokens;
    const GlslToken *isf =
        find_any(tokens, " isf_FragNormCoord vv_FragNormCoord RENDERSIZE IMG_PIXEL IMG_NORM_PIXEL "
                         "IMG_THIS_PIXEL IMG_THIS_NORM_PIXEL IMG_SIZE PASSINDEX ");
    bool has_isf_header = strstr(buffer_text(&shader->sources.files.items[0].text), "\"INPUTS\"");
    isf = isf || !has_isf_header ? isf : find_any(tokens, " TIME ");
    if (isf && !declares(tokens, isf)) {
        return glsl_error(&shader->sources, diagnostics, isf->place,
                          "this is an ISF shader (Interactive Shader Format), which is not read");
    }
    for (size_t i = 0; i + 3 < tokens->count; i++) {
        const GlslToken *at = &tokens->items[i];
        const char *missing = missing_feature(at, shader->text.version);
        if (missing) {
            return glsl_error(
                &shader->sources, diagnostics, at->place,
                "%s are not offered: a shader reads uniforms and textures, and gives one colour",
                missing);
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
                   : check_stage(shader, diagnostics) && check_offered(shader, diagnostics);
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
    DECLARED("in vec4", "gl_TexCoord", "[8]"),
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
    DECLARED("uniform float", "iSampleRate", ""),
};

// A newer GLSL took these, which an older shader may have as names.
static const char NEWLY_RESERVED[] =
    " flat smooth noperspective centroid layout switch case default active filter common partition "
    "sample patch subroutine buffer shared coherent restrict readonly writeonly precise resource "
    "superp row_major uint uvec2 uvec3 uvec4 input output packed half fixed "
    "mat2x2 mat2x3 mat2x4 mat3x2 mat3x3 mat3x4 mat4x2 mat4x3 mat4x4 ";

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

static void find_declared(const GlslTokens *tokens, Translation *translation) {
    int depth = 0;
    for (size_t i = 0; i + 1 < tokens->count; i++) {
        const GlslToken *token = &tokens->items[i];
        depth += (strchr("([{", token->text[0]) != NULL) - (strchr(")]}", token->text[0]) != NULL);
        if (glsl_is_one_of(&token[1], " = . ") && glsl_is_one_of(token, NEWLY_RESERVED)) {
            interner_add(&translation->renamed, token->text, token->size);
        }
        if (token[1].kind != GLSL_WORD) {
            continue;
        }
        if (depth == 0 && (token->kind == GLSL_WORD || glsl_is_one_of(token, " , ] "))) {
            interner_add(&translation->declared, token[1].text, token[1].size);
        }
        if ((glsl_type_of(token).base != GLSL_OTHER || glsl_is(token, "void")) &&
            glsl_is_one_of(&token[1], NEWLY_RESERVED)) {
            interner_add(&translation->renamed, token[1].text, token[1].size);
        }
    }
}

// All of them, so that any may be set.
static void add_shadertoy_uniforms(Translation *translation, const ShaderOptions *options,
                                   GlslPlace place) {
    static const char *const channels[] = {"iChannel0", "iChannel1", "iChannel2", "iChannel3"};
    for (size_t i = 0; i < COUNT_OF(OF_SHADERTOY); i++) {
        if (!is_declared(translation, OF_SHADERTOY[i].name)) {
            glsl_split_at(OF_SHADERTOY[i].text, place, &translation->tokens);
        }
    }
    for (size_t i = 0; i < COUNT_OF(channels); i++) {
        if (!is_declared(translation, channels[i])) {
            glsl_split_at(options->cube_channels >> i & 1     ? "uniform samplerCube"
                          : options->volume_channels >> i & 1 ? "uniform sampler3D"
                                                              : "uniform sampler2D",
                          place, &translation->tokens);
            glsl_split_at(channels[i], place, &translation->tokens);
            glsl_split_at(";", place, &translation->tokens);
        }
    }
}

void dialect_translate(UserShader *shader, const ShaderOptions *options) {
    GlslTokens *tokens = &shader->text.tokens;
    Translation translation = {0};
    drop_precisions(tokens);
    find_declared(tokens, &translation);
    shader->is_shadertoy =
        is_declared(&translation, "mainImage") && !is_declared(&translation, "main");
    add_what_is_used(&translation, tokens, BUILT_IN, COUNT_OF(BUILT_IN));
    if (is_declared(&translation, "mainImage")) {
        add_shadertoy_uniforms(&translation, options, tokens->items[0].place);
    }
    if (shader->text.is_es || shader->text.version == 0) {
        glsl_keep_overloaded_built_ins(tokens, &shader->sources, &translation.renamed,
                                       &translation.tokens);
    }
    for (size_t i = 0; i < tokens->count; i++) {
        array_push(&translation.tokens, tokens->items[i]);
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
