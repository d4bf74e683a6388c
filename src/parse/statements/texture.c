#include <string.h>

#include "base/input.h"
#include "base/suggest.h"
#include "parse/statements/parser.h"
#include "parse/words/paths.h"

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

// After an error in its line it gets no path, so that it causes no more errors.
static Declaration with_path(Parser *parser, Token path) {
    Declaration declaration = {.options.recipe.defringe = true};
    if (!parser->lexer.failed) {
        declaration.options.origin.path =
            parser_keep_file(parser, parser_resolve_path(parser, path));
    }
    return declaration;
}

static uint32_t declare(Parser *parser, Declaration declaration, Token place, const char *key,
                        size_t key_size) {
    if (!parser_has_room_for_texture(parser, parser->declarations.count, place)) {
        return NO_INDEX;
    }
    declaration.options.span = lexer_span(&parser->lexer, place);
    array_push(&parser->declarations, declaration);
    return interner_add(&parser->declaration_keys, key, key_size);
}

static bool is_complete(Parser *parser, uint32_t declaration, Token name) {
    bool open = parser->declarations.items[declaration].open;
    if (open) {
        lexer_error(&parser->lexer, name, "canvas '%.*s' cannot be used before its 'end'",
                    TOKEN_TEXT(name));
    }
    return !open;
}

enum { WRAP, FILTER, DEFRINGE, PREMULTIPLIED, KEEP_COVERAGE };

static const Vocabulary TEXTURE_OPTIONS =
    VOCABULARY("texture option", {"wrap", WRAP}, {"filter", FILTER}, {"defringe", DEFRINGE},
               {"premultiplied", PREMULTIPLIED}, {"keep-coverage", KEEP_COVERAGE});

enum { MIPMAP, LINEAR, NEAREST };

static const Vocabulary FILTER_WORDS =
    VOCABULARY("filter", {"mipmap", MIPMAP}, {"linear", LINEAR}, {"nearest", NEAREST});

static void parse_option(Lexer *lexer, int option, BoundTexture *texture) {
    Sampler *sampler = &texture->sampler;
    if (option == WRAP) {
        sampler->wrap[0] = sampler->wrap[1] = (Wrap)read_word(lexer, &WRAP_WORDS);
    } else if (option == FILTER) {
        int filter = read_word(lexer, &FILTER_WORDS);
        sampler->magnify = sampler->minify = filter == NEAREST ? FILTER_NEAREST : FILTER_LINEAR;
        sampler->between_levels = filter == MIPMAP ? FILTER_LINEAR : FILTER_NONE;
    } else if (option == KEEP_COVERAGE) {
        texture->recipe.coverage = (float)read_number_in(lexer, "keep-coverage", 0.004, 1);
    } else {
        texture->recipe.defringe = option == DEFRINGE && read_word(lexer, &SWITCH_WORDS);
    }
}

// Returns whether there were any.
static bool parse_options(Lexer *lexer, BoundTexture *texture) {
    unsigned seen = 0;
    Token first = lexer->token;
    for (const Word *option; (option = read_attribute(lexer, &TEXTURE_OPTIONS, &seen));) {
        parse_option(lexer, option->value, texture);
    }
    if (texture->recipe.coverage > 0 && texture->sampler.between_levels == FILTER_NONE) {
        lexer_error(lexer, first, "'keep-coverage' acts on mipmaps, so it needs 'filter mipmap'");
    } else if (texture->recipe.coverage > 0) {
        // Averaging texels or levels would lose the share that each level keeps.
        texture->sampler.minify = texture->sampler.between_levels = FILTER_NEAREST;
    }
    return seen != 0;
}

static Token read_new_name(Parser *parser, const char *what, char key[NAME_CAPACITY]) {
    Lexer *lexer = &parser->lexer;
    Token name = read_text(lexer, what);
    if (!name_key(name, key)) {
        lexer_error(lexer, name, "%s may be %d bytes long", what, NAME_CAPACITY - 2);
    }
    uint32_t earlier = find_declared(parser, name);
    if (earlier != NO_INDEX) {
        char *line = source_describe_line(
            lexer->source, parser->declarations.items[earlier].options.span.line, false);
        lexer_error(lexer, name, "texture '%.*s' is already declared on %s", TOKEN_TEXT(name),
                    line);
        free(line);
    }
    return name;
}

void parse_texture_declaration(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    char key[NAME_CAPACITY];
    read_new_name(parser, "the texture's name", key);
    if (lexer->failed) {
        return;
    }
    Token path = read_text(lexer, "the texture's path");
    uint32_t named = find_declared(parser, path);
    const Declaration *other = named == NO_INDEX ? NULL : &parser->declarations.items[named];
    BoundTexture options = {.recipe.defringe = true};
    if (!parse_options(lexer, &options) && lexer->failed && path.kind == TOKEN_WORD) {
        diagnostics_hint(lexer->diagnostics, "a path with spaces needs double quotes");
    }
    Declaration declaration;
    if (other && is_complete(parser, named, path) && other->options.canvas > 0) {
        declaration =
            (Declaration){.options.canvas = other->options.canvas, .header = other->header};
        declaration.options.origin = other->options.origin;
        parser->declarations.items[named].has_alias = true;
    } else {
        declaration = with_path(parser, path);
    }
    declaration.options.recipe = options.recipe;
    declaration.options.sampler = options.sampler;
    declare(parser, declaration, path, key, strlen(key));
}

uint32_t parse_canvas_declaration(Parser *parser, char **name) {
    char key[NAME_CAPACITY];
    Token token = read_new_name(parser, "the canvas's name", key);
    *name = string_copy_prefix(token.text, token.size);
    if (parser->lexer.failed) {
        return NO_INDEX;
    }
    Declaration declaration = {.options = {.origin.path = *name, .recipe.defringe = true},
                               .open = true};
    parse_options(&parser->lexer, &declaration.options);
    return declare(parser, declaration, token, key, strlen(key));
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

    char *path = parser_resolve_path(parser, token);
    bool unknown = is_bare_word(token) && !file_exists(path);
    free(path);
    return unknown;
}

uint32_t parse_texture_name(Parser *parser) {
    Token token = read_text(&parser->lexer, "a texture's name or path");
    if (parser->lexer.failed) {
        return NO_INDEX;
    }
    uint32_t index = find_declared(parser, token);
    // One path means another file in an included scene.
    const WrittenFile *file = source_file_of(parser->lexer.source, parser->lexer.line);
    Buffer *key = &parser->path_key;
    if (index == NO_INDEX) {
        buffer_truncate(key, 0);
        buffer_append(key, token.text, token.size);
        buffer_append_text(key, "\n");
        buffer_append_text(key, file ? file->folder : "");
        index = interner_find(&parser->declaration_keys, key->data, key->size);
    }
    if (index != NO_INDEX) {
        return is_complete(parser, index, token) ? index : NO_INDEX;
    }
    if (is_unknown_name(parser, token)) {
        reject_unknown_name(parser, token);
        return NO_INDEX;
    }
    return declare(parser, with_path(parser, token), token, key->data, key->size);
}
