// The `shader` and `define` statements.
#include <string.h>
#include <strings.h>

#include "base/input.h"
#include "base/path.h"
#include "glsl/shadertoy.h"
#include "parse/statements/parser.h"
#include "parse/words/paths.h"

// man/blendrender-scene.5 states these.
enum { MAX_SHADERS = 1024, MAX_DEFINES = 1024 };

static const Vocabulary OFF_WORDS = VOCABULARY("value", {"off", 0});
static const Vocabulary PASS_WORDS = VOCABULARY("shader attribute", {"pass", 0});

// The file that stands for the scene may have come through a pipe.
static bool read_file(const Parser *parser, Buffer *contents, Buffer *why) {
    const Buffer *held = &parser->top->subject_file;
    if (parser->shading.is_sole && held->data) {
        buffer_append(contents, held->data, held->size);
        return true;
    }
    return file_read_up_to(parser->shading.path,
                           (size_t)MAX_GLSL_SIZE * (parser->shading.pass < 0 ? 1 : 8), contents,
                           why);
}

static bool read_pass(const Parser *parser, UserShader *shader, const Buffer *file,
                      ShaderOptions options, Buffer *why) {
    const ShaderState *state = &parser->shading;
    Shadertoy toy;
    bool ok = shadertoy_read(&toy, file, why) &&
              (toy.passes[state->pass].code ||
               fail(why, "it has no %s", shadertoy_pass_name(state->pass)));
    if (ok) {
        const ShadertoyPass *pass = &toy.passes[state->pass];
        char *name = string_printf("%s (%s)", state->path, shadertoy_pass_name(state->pass));
        char *common_name = string_printf("%s (Common)", state->path);
        Buffer code = {0};
        buffer_append_text(&code, pass->code);
        options.prelude = toy.common;
        options.prelude_name = common_name;
        for (int i = 0; i < SHADERTOY_CHANNELS; i++) {
            options.cube_channels |= (uint8_t)((pass->channels[i].kind == CHANNEL_CUBE) << i);
            options.volume_channels |= (uint8_t)((pass->channels[i].kind == CHANNEL_VOLUME) << i);
        }
        ok = user_shader_read(shader, name, &code, &options, why, parser->lexer.diagnostics);
        free(common_name);
        free(name);
    }
    shadertoy_finish(&toy);
    return ok;
}

static UserShader *read_shader(Parser *parser, const ShaderOptions *options) {
    const ShaderState *state = &parser->shading;
    Diagnostics *diagnostics = parser->lexer.diagnostics;
    UserShader *shader = memory_zeroed(1, sizeof *shader);
    Buffer contents = {0};
    Buffer why = {0};
    bool ok = read_file(parser, &contents, &why) &&
              (state->pass < 0
                   ? user_shader_read(shader, state->path, &contents, options, &why, diagnostics)
                   : read_pass(parser, shader, &contents, *options, &why));
    if (why.size > 0) {
        source_report(&parser->top->source, diagnostics, STATUS_BAD_INPUT, state->span,
                      "cannot read shader '%s': %s", state->path, why.data);
        hint_nearest_file(state->path, diagnostics);
    }
    for (size_t i = 1; i < shader->sources.files.count; i++) {
        if (!shader->sources.files.items[i].is_prelude) {
            parser_keep_file(parser, string_copy(shader->sources.files.items[i].path));
        }
    }
    for (size_t i = 0; ok && state->pass < 0 && i < shader->uniforms.count; i++) {
        const ShaderVariable *uniform = &shader->uniforms.items[i];
        if (uniform->is_used && uniform->type.base == GLSL_OTHER_SAMPLER) {
            diagnostics_warning(diagnostics, state->path,
                                "'%s' reads black: only a sampler2D or a samplerCube can be set",
                                uniform->name);
        }
    }
    if (!ok) {
        user_shader_finish(shader);
        free(shader);
    }
    buffer_finish(&why);
    buffer_finish(&contents);
    return ok ? shader : NULL;
}

// The texts stay the parser's.
static ShaderOptions options_in_force(const Parser *parser) {
    ShaderOptions options = {.driver = parser->top->caches.driver};
    for (size_t i = parser->shading.first_define; i < parser->defines.count; i++) {
        array_push(&options.defines, parser->defines.items[i].text);
    }
    for (size_t i = parser->shading.first_binding; i < parser->shader_lines.count; i++) {
        const Binding *line = &parser->shader_lines.items[i];
        size_t last = strlen("iChannel");
        unsigned channel =
            line->name.size == last + 1 && strncmp(line->name.text, "iChannel", last) == 0
                ? (unsigned)(line->name.text[last] - '0')
                : SHADERTOY_CHANNELS;
        if (channel < SHADERTOY_CHANNELS && parser_at_cubemap(parser, &line->lexer)) {
            options.cube_channels |= (uint8_t)(1U << channel);
        }
    }
    return options;
}

static void note_used_defines(Parser *parser, const UserShader *shader) {
    for (size_t i = parser->shading.first_define; i < parser->defines.count; i++) {
        Define *define = &parser->defines.items[i];
        define->is_used |= !shader;
        for (size_t file = 0; shader && !define->is_used && file < shader->sources.files.count;
             file++) {
            const Buffer *text = &shader->sources.files.items[file].text;
            define->is_used =
                memmem(buffer_text(text), text->size, define->text, define->name_size);
        }
    }
}

// A file is read, and reported, once for each set of options.
void parser_settle_shader(Parser *parser) {
    ShaderState *state = &parser->shading;
    if (!state->path || (state->is_read && !state->is_stale)) {
        return;
    }
    ShaderOptions options = options_in_force(parser);
    Buffer key = {0};
    buffer_printf(&key, "%d %d %s", state->pass, options.cube_channels, state->path);
    for (size_t i = 0; i < options.defines.count; i++) {
        buffer_printf(&key, "\n%s", options.defines.items[i]);
    }
    uint32_t number = interner_add(&parser->shader_paths, key.data, key.size);
    if (number == MAX_SHADERS) {
        source_report(&parser->top->source, parser->lexer.diagnostics, STATUS_BAD_INPUT,
                      state->span, "too many shaders: the limit is %d", MAX_SHADERS);
    }
    if (number == parser->top->shaders.count) {
        UserShader *shader = number < MAX_SHADERS ? read_shader(parser, &options) : NULL;
        array_push(&parser->top->shaders, shader);
    }
    state->shader = parser->top->shaders.items[number];
    state->has_failed = !state->shader;
    state->is_read = true;
    state->is_stale = false;
    note_used_defines(parser, state->shader);
    buffer_finish(&key);
    array_finish(&options.defines);
}

void parser_close_shader(Parser *parser) {
    if (!parser->shading.is_read) {
        parser_settle_shader(parser);
    }
}

// `path` lives as long as the scene.
static void choose_shader(Parser *parser, const char *path, int pass, Span span) {
    ShaderState *state = &parser->shading;
    parser_close_shader(parser);
    *state = (ShaderState){.path = path,
                           .pass = pass,
                           .changed = true,
                           .span = span,
                           .first_define = state->first_define,
                           .first_binding = state->first_binding};
}

// -1 for a file of GLSL.
static int read_pass_name(Lexer *lexer, Token path) {
    if (lexer_at_end(lexer) || !peek_word(lexer, &PASS_WORDS)) {
        return path.size > strlen(".json") && strncasecmp(path.text + path.size - strlen(".json"),
                                                          ".json", strlen(".json")) == 0
                   ? SHADERTOY_IMAGE
                   : -1;
    }
    lexer_take(lexer);
    Token name = read_text(lexer, "the pass's name");
    for (int pass = 0; pass < SHADERTOY_PASSES; pass++) {
        if (name.size == strlen(shadertoy_pass_name(pass)) &&
            strncasecmp(name.text, shadertoy_pass_name(pass), name.size) == 0) {
            return pass;
        }
    }
    lexer_error(lexer, name, "a pass is Image, or \"Buffer A\" to \"Buffer D\"");
    return -1;
}

// The name that messages give the file that stands for the scene.
static const char *keep_subject(Parser *parser) {
    return path_is_standard_stream(parser->path)
               ? parser->top->source.name
               : parser_keep_file(parser, string_copy(parser->path));
}

void parse_shader(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    bool off = lexer->token.kind == TOKEN_WORD && peek_word(lexer, &OFF_WORDS);
    bool is_sole = source_line_is_generated(lexer->source, lexer->line);
    Token token = read_text(lexer, "the shader's path");
    int pass = off ? -1 : read_pass_name(lexer, token);
    const char *path = off || lexer->failed ? NULL
                       : is_sole            ? keep_subject(parser)
                                 : parser_keep_file(parser, parser_resolve_path(parser, token));
    choose_shader(parser, path, pass, lexer_span(lexer, token));
    parser->shading.has_failed = lexer->failed;
    parser->shading.is_sole = is_sole;
}

void parser_choose_sole_shader(Parser *parser) {
    choose_shader(parser, keep_subject(parser), -1, (Span){0});
    parser->shading.is_sole = true;
}

static void drop_define(Parser *parser, Define *define) {
    const Source *source = parser->lexer.source;
    Diagnostics *diagnostics = parser->lexer.diagnostics;
    // In a Shadertoy JSON, another pass may use it.
    if (!define->is_used && diagnostics->errors == 0 &&
        source_line_is_own(source, define->span.line) &&
        parser->top->subject != SUBJECT_SHADERTOY) {
        source_report(source, diagnostics, STATUS_OK, define->span,
                      "this 'define' does nothing: no shader below it has the word '%.*s'",
                      (int)MIN(define->name_size, 80), define->text);
        diagnostics_hint(diagnostics,
                         "it is a macro for shaders; a scene's own variable is: let NAME WORDS");
    }
    free(define->text);
}

void parse_define(Parser *parser) {
    static const char LETTERS[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
    Lexer *lexer = &parser->lexer;
    Token name = lexer->token;
    size_t name_size =
        name.kind == TOKEN_WORD && !at_number(lexer) ? strspn(name.text, LETTERS) : 0;
    // The words are GLSL, so they are taken as they stand, up to a comment.
    size_t size = name_size > 0 ? strcspn(name.text, "#\n") : 0;
    if (name_size == 0 || !strchr(" \t(\n", name.text[name_size])) {
        lexer_error(lexer, name, "a macro's name is due here: define NAME [WORDS]");
    } else if (parser->defines.count == MAX_DEFINES) {
        lexer_error(lexer, name, "too many macros: the limit is %d", MAX_DEFINES);
    }
    if (lexer->failed) {
        return;
    }
    size_t kept = parser->shading.first_define;
    for (size_t i = kept; i < parser->defines.count; i++) {
        Define *other = &parser->defines.items[i];
        if (other->name_size == name_size && memcmp(other->text, name.text, name_size) == 0) {
            drop_define(parser, other);
        } else {
            parser->defines.items[kept++] = *other;
        }
    }
    parser->defines.count = kept;
    bool has_words = name_size + strspn(name.text + name_size, " \t") < size;
    array_push(&parser->defines,
               (Define){string_printf("%.*s%s", (int)size, name.text, has_words ? "" : " 1"),
                        name_size, lexer_span(lexer, name), false});
    parser->shading.changed = parser->shading.is_stale = true;
    lexer->cursor = lexer->line_end;
    lexer_take(lexer);
}

void parser_close_defines(Parser *parser) {
    for (size_t i = parser->shading.first_define; i < parser->defines.count; i++) {
        drop_define(parser, &parser->defines.items[i]);
    }
    parser->defines.count = parser->shading.first_define;
}
