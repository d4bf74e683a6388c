#include "glsl/shader.h"

#include <ctype.h>
#include <strings.h>

#include "base/input.h"
#include "base/interner.h"
#include "base/path.h"
#include "glsl/declarations.h"
#include "glsl/dialects.h"

bool path_is_shader(const char *path) {
    const char *extension = path_extension(path);
    return strcasecmp(extension, ".frag") == 0 || strcasecmp(extension, ".fs") == 0 ||
           strcasecmp(extension, ".glsl") == 0;
}

// By the name's letters, in any case, with or without a prefix that says only that it is an input.
static Feed feed_by_name(const char *name) {
    static const char *const prefixes[] = {"",       "v",   "f",  "a",    "o",        "in",
                                           "out",    "vs",  "fs", "frag", "fragment", "vert",
                                           "vertex", "var", "gl", "pass", "ex",       "qt"};
    static const char *const names[] = {
        [FEED_UV] = (" uv uvs uv0 st texcoord texcoords texcoord0 texturecoord texturecoords "
                     "texcoordinate texturecoordinate "),
        [FEED_COLOR] = " color colour col color0 ourcolor tint ",
        [FEED_NORMAL] = " normal norm nrm worldnormal normalworld normalws ",
        [FEED_POSITION] = " position pos worldpos worldposition positionworld positionws ",
        [FEED_FRAG_COORD] = " glfragcoord ",
        [FEED_FRONT_FACING] = " glfrontfacing "};
    char letters[64] = "";
    size_t size = 0;
    for (const char *at = strrchr(name, '.') ? strrchr(name, '.') : name;
         *at && size + 1 < sizeof letters; at++) {
        letters[size] = (char)tolower((uint8_t)*at);
        size += isalnum((uint8_t)*at) != 0;
    }
    for (Feed feed = FEED_UV; feed < COUNT_OF(names); feed++) {
        for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
            size_t length = strlen(prefixes[i]);
            if (size > length && strncmp(letters, prefixes[i], length) == 0 &&
                glsl_is_one_of(
                    &(GlslToken){.text = letters + length, .size = (uint32_t)(size - length)},
                    names[feed])) {
                return feed;
            }
        }
    }
    return FEED_NOTHING;
}

typedef struct {
    Interner names;
    IndexArray counts;
} Census;

static void count_words(Census *census, const GlslTokens *tokens) {
    for (size_t i = 0; i < tokens->count; i++) {
        uint32_t index = interner_add(&census->names, tokens->items[i].text, tokens->items[i].size);
        if (index == census->counts.count) {
            array_push(&census->counts, 0);
        }
        census->counts.items[index]++;
    }
}

static uint32_t count_of(const Census *census, const char *word) {
    uint32_t index = interner_find(&census->names, word, strcspn(word, "[."));
    return index < census->counts.count ? census->counts.items[index] : 0;
}

static void mark_used(const Census *census, const ShaderVariables *variables) {
    for (size_t i = 0; i < variables->count; i++) {
        ShaderVariable *variable = &variables->items[i];
        const char *field = strrchr(variable->name, '.');
        variable->is_used = count_of(census, field ? field + 1 : variable->name) > 1;
    }
}

static Filling filling_of(const char *uniform) {
    static const char *const names[] = {[FILL_SIZE] = " iResolution u_resolution resolution ",
                                        [FILL_TIME] =
                                            " iTime iGlobalTime u_time time iChannelTime ",
                                        [FILL_FRAME] = " iFrame ",
                                        [FILL_FRAME_TIME] = " iTimeDelta ",
                                        [FILL_FRAME_RATE] = " iFrameRate ",
                                        [FILL_CHANNEL_SIZE] = " iChannelResolution ",
                                        [FILL_DATE] = " iDate ",
                                        [FILL_SAMPLE_RATE] = " iSampleRate ",
                                        [FILL_ZERO] = " iMouse "};
    for (Filling filling = FILL_SIZE; filling < COUNT_OF(names); filling++) {
        if (glsl_is_one_of(&(GlslToken){.text = uniform, .size = (uint32_t)strlen(uniform)},
                           names[filling])) {
            return filling;
        }
    }
    return FILL_NOTHING;
}

// An initialiser counts as setting it, but for the names that were always filled.
static void settle_fillings(UserShader *shader) {
    static const char SUFFIX[] = "Resolution";
    for (size_t i = 0; i < shader->uniforms.count; i++) {
        ShaderVariable *uniform = &shader->uniforms.items[i];
        size_t stem = strlen(uniform->name) - MIN(strlen(uniform->name), strlen(SUFFIX));
        uniform->filling = filling_of(uniform->name);
        if (uniform->filling == FILL_NOTHING && strcmp(uniform->name + stem, SUFFIX) == 0) {
            char *name = string_copy_prefix(uniform->name, stem);
            uint32_t sampler = user_shader_find_uniform(shader, name);
            if (sampler != NO_INDEX && glsl_type_is_sampler(shader->uniforms.items[sampler].type)) {
                shader->uniforms.items[sampler].is_used |= uniform->is_used;
                uniform->filling = FILL_SAMPLER_SIZE;
                uniform->measured = sampler;
            }
            free(name);
        }
        uniform->filling = uniform->has_initialiser && uniform->filling >= FILL_DATE
                               ? FILL_NOTHING
                               : uniform->filling;
    }
}

static bool settle_samplers(UserShader *shader, Diagnostics *diagnostics) {
    for (size_t i = 0; i < shader->uniforms.count; i++) {
        ShaderVariable *uniform = &shader->uniforms.items[i];
        if (glsl_type_is_sampler(uniform->type) && uniform->is_used) {
            if (MAX(uniform->length, 1) > MAX_SHADER_SAMPLERS - shader->sampler_count) {
                return glsl_error(&shader->sources, diagnostics, uniform->place,
                                  "the shader uses more samplers than the limit of %d",
                                  MAX_SHADER_SAMPLERS);
            }
            uniform->slot = shader->sampler_count;
            shader->sampler_count += MAX(uniform->length, 1);
        }
    }
    return true;
}

static bool settle_inputs(UserShader *shader, Diagnostics *diagnostics) {
    if (shader->inputs.count > MAX_SHADER_INPUTS) {
        return glsl_error(&shader->sources, diagnostics,
                          shader->inputs.items[MAX_SHADER_INPUTS].place,
                          "the shader has more inputs than the limit of %d", MAX_SHADER_INPUTS);
    }
    for (size_t i = 0; i < shader->inputs.count; i++) {
        ShaderVariable *input = &shader->inputs.items[i];
        input->feed = feed_by_name(input->name);
        if (input->is_used && (!glsl_type_is_numbers(input->type) || input->type.columns > 1)) {
            return glsl_error(&shader->sources, diagnostics, input->place,
                              "'%s' cannot be fed: an input is a float or a vector", input->name);
        }
    }
    return true;
}

static bool settle_outputs(UserShader *shader, Diagnostics *diagnostics) {
    for (size_t i = 0; i < shader->outputs.count; i++) {
        const ShaderVariable *output = &shader->outputs.items[i];
        const ShaderVariable **role = output->index == 1 ? &shader->second_result : &shader->result;
        if (output->location != 0 && output->is_used && shader->outputs.count > 1) {
            glsl_warning(&shader->sources, diagnostics, output->place,
                         "several outputs are not offered, so '%s' is left out", output->name);
            diagnostics_hint(
                diagnostics,
                "the result is the output at location 0; draw another in a canvas of its own");
        }
        if (output->location != 0 || (*role && !output->is_used)) {
            continue; // for a draw buffer that there is not
        }
        if (*role && (*role)->is_used) {
            return glsl_error(&shader->sources, diagnostics, output->place,
                              "'%s' and '%s' are both outputs, and several outputs are not "
                              "offered; give the result 'layout(location = "
                              "0)' and the other 1",
                              (*role)->name, output->name);
        }
        if (output->type.base != GLSL_FLOAT || output->type.columns > 1) {
            return glsl_error(&shader->sources, diagnostics, output->place,
                              "an output is a float or a vector of floats");
        }
        *role = output;
    }
    shader->result = !shader->result && shader->outputs.count == 1 && !shader->second_result &&
                             shader->outputs.items->type.base == GLSL_FLOAT
                         ? shader->outputs.items
                         : shader->result;
    return shader->result || shader->is_shadertoy ||
           glsl_error(
               &shader->sources, diagnostics, shader->entry,
               "the shader has no result: it neither writes gl_FragColor nor declares an output");
}

// Shadertoy's colour starts at 0, which shaders rely on, so its `out` becomes `inout`.
static bool find_entry(UserShader *shader, Diagnostics *diagnostics) {
    const GlslTokens *tokens = &shader->text.tokens;
    bool found = false;
    for (size_t i = 0; i + 3 < tokens->count; i++) {
        GlslToken *token = &tokens->items[i];
        if (glsl_is(token, "void") &&
            glsl_is(token + 1, shader->is_shadertoy ? "mainImage" : "main")) {
            shader->entry = token[1].place;
            found = true;
        }
        if (glsl_is(token, "void") && glsl_is(token + 1, "mainImage") &&
            glsl_is(token + 3, "out")) {
            token[3].text = "inout";
            token[3].size = (uint32_t)strlen(token[3].text);
        }
        shader->reads_depth |=
            glsl_is(token, "gl_FragCoord") && i > 0 && !glsl_is(token - 1, "vec4") &&
            !(glsl_is(token + 1, ".") && glsl_is_one_of(token + 2, " x y xy yx s t st "));
    }
    if (found) {
        return true;
    }
    diagnostics_error(diagnostics, STATUS_BAD_INPUT, shader->sources.files.items[0].path,
                      "the shader has neither 'void main()' nor Shadertoy's 'mainImage'");
    const char *text = buffer_text(&shader->sources.files.items[0].text);
    if (strstr(text, "getFromColor") || strstr(text, "getToColor")) {
        diagnostics_hint(
            diagnostics,
            "a gl-transitions file is part of a shader: write one that declares 'progress', "
            "getFromColor() and getToColor(), includes this file, and calls transition(uv)");
    } else if (strstr(text, "mainSound") || strstr(text, "mainCubemap") || strstr(text, "mainVR")) {
        diagnostics_hint(diagnostics, "Shadertoy's sound, cube map and VR passes are not offered");
    }
    return false;
}

static uint64_t hash_tokens(uint64_t hash, const GlslTokens *tokens) {
    for (size_t i = 0; i < tokens->count; i++) {
        hash = hash_bytes(hash_bytes(hash, tokens->items[i].text, tokens->items[i].size), " ", 1);
    }
    return hash;
}

static bool translate(UserShader *shader, const ShaderOptions *options, Diagnostics *diagnostics) {
    shader->hash = hash_bytes(
        hash_tokens(hash_tokens(HASH_START, &shader->text.tokens), &shader->text.extensions),
        &shader->text.version, sizeof shader->text.version);
    shader->hash = hash_bytes(
        shader->hash,
        (uint8_t[]){options->cube_channels, options->volume_channels, shader->text.is_es}, 3);
    dialect_translate(shader, options);
    Census census = {0};
    count_words(&census, &shader->text.tokens);
    shader->discards = count_of(&census, "discard") > 0;
    shader->writes_depth = count_of(&census, "gl_FragDepth") > 0;
    for (size_t i = 0; i < shader->text.tokens.count; i++) {
        const GlslToken *token = &shader->text.tokens.items[i];
        shader->takes_derivatives |=
            strncmp(token->text, "dFd", 3) == 0 || strncmp(token->text, "fwidth", 6) == 0 ||
            glsl_is_one_of(token, " texture textureProj textureOffset "
                                  "textureProjOffset textureQueryLod textureQueryLOD ");
    }
    bool ok = find_entry(shader, diagnostics) && glsl_read_declarations(shader, diagnostics);
    mark_used(&census, &shader->uniforms);
    mark_used(&census, &shader->inputs);
    mark_used(&census, &shader->outputs);
    settle_fillings(shader);
    interner_finish(&census.names);
    array_finish(&census.counts);
    return ok && settle_samplers(shader, diagnostics) && settle_inputs(shader, diagnostics) &&
           settle_outputs(shader, diagnostics);
}

static bool add_prelude(GlslSources *sources, const ShaderOptions *options, Buffer *why) {
    Buffer text = {0};
    buffer_append_text(&text, options->prelude);
    bool ok = glsl_add_file(sources, options->prelude_name, &text, why);
    sources->files.items[sources->files.count - 1].is_prelude = ok;
    buffer_finish(&text);
    return ok;
}

bool user_shader_read(UserShader *shader, const char *path, Buffer *contents,
                      const ShaderOptions *options, Buffer *why, Diagnostics *diagnostics) {
    *shader = (UserShader){0};
    bool ok = glsl_add_file(&shader->sources, path, contents, why) &&
              (!options->prelude || add_prelude(&shader->sources, options, why)) &&
              dialect_check_language(&shader->sources, diagnostics) &&
              glsl_preprocess(&shader->sources, options, &shader->text, diagnostics) &&
              dialect_check_tokens(shader, diagnostics) && translate(shader, options, diagnostics);
    buffer_finish(contents);
    return ok;
}

void user_shader_finish(UserShader *shader) {
    ShaderVariables *lists[] = {&shader->uniforms, &shader->inputs, &shader->outputs};
    for (size_t list = 0; list < COUNT_OF(lists); list++) {
        for (size_t i = 0; i < lists[list]->count; i++) {
            free(lists[list]->items[i].name);
        }
        array_finish(lists[list]);
    }
    array_finish(&shader->initialisers);
    preprocessed_finish(&shader->text);
    glsl_sources_finish(&shader->sources);
}

void user_shader_list_files(const char *path, StringArray *files) {
    GlslSources sources = {0};
    Buffer contents = {0};
    Buffer why = {0};
    if (file_read_up_to(path, MAX_GLSL_SIZE, &contents, &why) &&
        glsl_add_file(&sources, path, &contents, &why)) {
        glsl_find_includes(&sources);
    }
    for (size_t i = 1; i < sources.files.count; i++) {
        array_push(files, string_copy(sources.files.items[i].path));
    }
    buffer_finish(&why);
    buffer_finish(&contents);
    glsl_sources_finish(&sources);
}

uint32_t user_shader_find_uniform(const UserShader *shader, const char *name) {
    for (uint32_t i = 0; i < shader->uniforms.count; i++) {
        if (strcmp(shader->uniforms.items[i].name, name) == 0) {
            return i;
        }
    }
    return NO_INDEX;
}

bool user_shader_reads_time(const UserShader *shader) {
    bool reads = false;
    for (size_t i = 0; i < shader->uniforms.count; i++) {
        Filling filling = shader->uniforms.items[i].filling;
        reads |= shader->uniforms.items[i].is_used &&
                 (filling == FILL_TIME || filling == FILL_FRAME || filling == FILL_DATE);
    }
    return reads;
}
