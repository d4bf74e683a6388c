// The `shader` statement.
#include <string.h>

#include "base/input.h"
#include "parse/statements/parser.h"
#include "parse/words/paths.h"

// man/blendrender-scene.5 states it.
enum { MAX_SHADERS = 1024 };

static const Vocabulary OFF_WORDS = VOCABULARY("value", {"off", 0});

static UserShader *read_shader(Parser *parser, const char *path, Span span) {
    Diagnostics *diagnostics = parser->lexer.diagnostics;
    UserShader *shader = memory_zeroed(1, sizeof *shader);
    Buffer contents = {0};
    Buffer why = {0};
    bool ok = file_read_up_to(path, MAX_GLSL_SIZE, &contents, &why) &&
              user_shader_read(shader, path, &contents, &(ShaderOptions){0}, &why, diagnostics);
    if (why.size > 0) {
        source_report(&parser->top->source, diagnostics, STATUS_BAD_INPUT, span,
                      "cannot read shader '%s': %s", path, why.data);
        hint_nearest_file(path, diagnostics);
    }
    for (size_t i = 1; i < shader->sources.files.count; i++) {
        parser_keep_file(parser, string_copy(shader->sources.files.items[i].path));
    }
    for (size_t i = 0; ok && i < shader->uniforms.count; i++) {
        const ShaderVariable *uniform = &shader->uniforms.items[i];
        if (uniform->is_used && uniform->type.base == GLSL_OTHER_SAMPLER) {
            diagnostics_warning(diagnostics, path, "'%s' reads black: only a sampler2D can be set",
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

// Takes over `path`. A file is read, and reported, once in a scene.
static void choose_shader(Parser *parser, char *path, Span span) {
    uint32_t number = interner_add(&parser->shader_paths, path, strlen(path));
    if (number < parser->top->shaders.count) {
        free(path);
    } else {
        UserShader *shader = read_shader(parser, parser_keep_file(parser, path), span);
        array_push(&parser->top->shaders, shader);
    }
    parser->shading.shader = parser->top->shaders.items[number];
    parser->shading.has_failed = !parser->shading.shader;
    parser->shading.span = span;
    parser->shading.changed = true;
}

void parse_shader(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    bool off = lexer->token.kind == TOKEN_WORD && peek_word(lexer, &OFF_WORDS);
    Token path = read_text(lexer, "the shader's path");
    if (!off && parser->top->shaders.count == MAX_SHADERS) {
        lexer_error(lexer, path, "too many shaders: the limit is %d", MAX_SHADERS);
    }
    parser->shading.shader = NULL;
    parser->shading.has_failed = lexer->failed;
    parser->shading.changed = true;
    if (!off && !lexer->failed) {
        choose_shader(parser, parser_resolve_path(parser, path), lexer_span(lexer, path));
    }
}

void parser_add_sole_shader(Parser *parser, const char *path) {
    choose_shader(parser, string_copy(path), (Span){0});
    parser->shading.is_sole = true;
    parser_add_screen(parser, (Span){0}, SCREEN_FRONT);
}
