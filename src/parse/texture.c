#include <string.h>

#include "base/input.h"
#include "base/suggest.h"
#include "parse/parser.h"
#include "parse/paths.h"

enum { NAME_CAPACITY = 256 };

// Names and paths share one table. No path starts with a line end, so that marks a name.
static bool name_key(Token name, char key[NAME_CAPACITY]) {
    key[0] = '\n';
    return token_plain(name, key + 1, NAME_CAPACITY - 1);
}

static uint32_t find_declared(const Parser *parser, Token name) {
    char key[NAME_CAPACITY];
    return name_key(name, key) ? interner_find(&parser->declaration_keys, key, strlen(key))
                               : NO_INDEX;
}

static bool has_room(Parser *parser, size_t count, Token token) {
    if (count >= MAX_TEXTURES) {
        lexer_error(&parser->lexer, token, "too many textures: the limit is %d", MAX_TEXTURES);
    }
    return count < MAX_TEXTURES;
}

// A texture from a line with an error gets its key but no path, so that it causes no more errors.
static uint32_t declare(Parser *parser, BoundTexture options, Token path, const char *key,
                        size_t key_size) {
    if (!has_room(parser, parser->declarations.count, path)) {
        return NO_INDEX;
    }
    if (!parser->lexer.failed) {
        options.origin.path = parser_keep_file(parser, resolve_path(parser->folder, path));
    }
    options.span = lexer_span(&parser->lexer, path);
    array_push(&parser->declarations, (Declaration){options, NO_INDEX});
    return interner_add(&parser->declaration_keys, key, key_size);
}

enum { WRAP, FILTER, DEFRINGE };

static const Vocabulary TEXTURE_OPTIONS =
    VOCABULARY("texture option", {"wrap", WRAP}, {"filter", FILTER}, {"defringe", DEFRINGE});

enum { MIPMAP, LINEAR, NEAREST };

static const Vocabulary FILTER_WORDS =
    VOCABULARY("filter", {"mipmap", MIPMAP}, {"linear", LINEAR}, {"nearest", NEAREST});

static const BoundTexture DEFAULT_OPTIONS = {.recipe.defringe = true};

static void parse_option(Lexer *lexer, int option, BoundTexture *texture) {
    Sampler *sampler = &texture->sampler;
    if (option == WRAP) {
        sampler->wrap[0] = sampler->wrap[1] = (Wrap)read_word(lexer, &WRAP_WORDS);
    } else if (option == FILTER) {
        int filter = read_word(lexer, &FILTER_WORDS);
        sampler->magnify = sampler->minify = filter == NEAREST ? FILTER_NEAREST : FILTER_LINEAR;
        sampler->between_levels = filter == MIPMAP ? FILTER_LINEAR : FILTER_NONE;
    } else {
        texture->recipe.defringe = read_word(lexer, &SWITCH_WORDS);
    }
}

void parse_texture_declaration(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    Token name = read_text(lexer, "the texture's name");
    char key[NAME_CAPACITY];
    if (!name_key(name, key)) {
        lexer_error(lexer, name, "a texture's name may be %d bytes long", NAME_CAPACITY - 2);
    }
    uint32_t earlier = find_declared(parser, name);
    if (earlier != NO_INDEX) {
        lexer_error(lexer, name, "texture '%.*s' is already declared on line %u", TOKEN_TEXT(name),
                    parser->declarations.items[earlier].options.span.line);
    }
    if (lexer->failed) {
        return;
    }
    Token path = read_text(lexer, "the texture's path");
    BoundTexture options = DEFAULT_OPTIONS;
    unsigned seen = 0;
    for (const Word *option; (option = read_attribute(lexer, &TEXTURE_OPTIONS, &seen));) {
        parse_option(lexer, option->value, &options);
    }
    if (lexer->failed && path.kind == TOKEN_WORD && seen == 0) {
        diagnostics_hint(lexer->diagnostics, "a path with spaces needs double quotes");
    }
    declare(parser, options, path, key, strlen(key));
}

static void reject_unknown_name(Parser *parser, Token name) {
    lexer_error(&parser->lexer, name,
                "no texture '%.*s' is declared above, and no file has that name", TOKEN_TEXT(name));
    char *typed = string_copy_prefix(name.text, name.size);
    Suggestion suggestion = {.typed = typed};
    StringArray names = {0};
    for (uint32_t i = 0; i < parser->declarations.count; i++) {
        size_t size;
        const char *key = interner_key(&parser->declaration_keys, i, &size);
        if (key[0] == '\n') {
            array_push(&names, string_copy_prefix(key + 1, size - 1));
            suggestion_offer(&suggestion, names.items[names.count - 1]);
        }
    }
    if (suggestion.best) {
        diagnostics_hint(parser->lexer.diagnostics, "did you mean '%s'?", suggestion.best);
    }
    string_array_finish(&names);
    free(typed);
}

// A bare word that names no file was meant as a name.
static bool is_unknown_name(const Parser *parser, Token token) {

    char *path = resolve_path(parser->folder, token);
    bool unknown = is_bare_word(token) && !file_exists(path);
    free(path);
    return unknown;
}

static uint32_t add_to_scene(Scene *scene, BoundTexture texture, bool drawn) {
    texture.recipe.mipmaps = texture.sampler.between_levels != FILTER_NONE;
    texture.drawn = drawn;
    array_push(&scene->textures, texture);
    return (uint32_t)scene->textures.count - 1;
}

uint32_t parser_bind_texture(Parser *parser, const BoundTexture *texture, Token token) {
    Buffer key = {0};
    buffer_append(&key, &texture->sampler, sizeof texture->sampler);
    buffer_printf(&key, "%p %d%d", (const void *)texture->origin.path, texture->recipe.defringe,
                  texture->recipe.linear);
    uint32_t known = interner_find(&parser->binding_keys, key.data, key.size);
    if (known == NO_INDEX && has_room(parser, parser->bindings.count, token)) {
        known = interner_add(&parser->binding_keys, key.data, key.size);
        array_push(&parser->bindings, add_to_scene(parser->scene, *texture, true));
    }
    buffer_finish(&key);
    return known < parser->bindings.count ? parser->bindings.items[known] : NO_INDEX;
}

static BoundTexture options_in(const Scene *scene, const Declaration *declaration) {
    BoundTexture texture = declaration->options;
    texture.recipe.linear = scene->settings.linear;
    return texture;
}

uint32_t parse_texture_use(Parser *parser) {
    Token token = read_text(&parser->lexer, "a texture's name or path");
    if (parser->lexer.failed) {
        return NO_INDEX;
    }
    uint32_t index = find_declared(parser, token);
    if (index == NO_INDEX) {
        index = interner_find(&parser->declaration_keys, token.text, token.size);
    }
    if (index == NO_INDEX && is_unknown_name(parser, token)) {
        reject_unknown_name(parser, token);
    } else if (index == NO_INDEX) {
        index = declare(parser, DEFAULT_OPTIONS, token, token.text, token.size);
    }
    if (index == NO_INDEX) {
        return NO_INDEX;
    }
    Declaration *declaration = &parser->declarations.items[index];
    if (declaration->bound == NO_INDEX) {
        BoundTexture texture = options_in(parser->scene, declaration);
        declaration->bound = parser_bind_texture(parser, &texture, token);
    }
    return declaration->bound;
}

void parser_bind_unused_textures(Parser *parser) {
    for (size_t i = 0; i < parser->declarations.count; i++) {
        if (parser->declarations.items[i].bound == NO_INDEX) {
            add_to_scene(parser->scene, options_in(parser->scene, &parser->declarations.items[i]),
                         false);
        }
    }
}
