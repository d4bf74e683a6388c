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

static uint32_t find_texture(const Parser *parser, const char *key, size_t size) {
    uint32_t found = interner_find(&parser->texture_keys, key, size);
    return found == NO_INDEX ? NO_INDEX : parser->key_textures.items[found];
}

static uint32_t find_declared(const Parser *parser, Token name) {
    char key[NAME_CAPACITY];
    return name_key(name, key) ? find_texture(parser, key, strlen(key)) : NO_INDEX;
}

// A texture from a line with an error gets its key but no path, so that it causes no more errors.
static uint32_t add_texture(Parser *parser, DeclaredTexture texture, Token path, const char *key,
                            size_t key_size) {
    Scene *scene = parser->scene;
    if (scene->textures.count == MAX_TEXTURES) {
        lexer_error(&parser->lexer, path, "too many textures: the limit is %d", MAX_TEXTURES);
        return NO_INDEX;
    }
    texture.path = parser->lexer.failed ? NULL : resolve_path(parser->folder, path);
    texture.span = lexer_span(&parser->lexer, path);
    uint32_t index = (uint32_t)scene->textures.count;
    array_push(&scene->textures, texture);
    interner_add(&parser->texture_keys, key, key_size);
    array_push(&parser->key_textures, index);
    return index;
}

enum { WRAP, FILTER, DEFRINGE };
static const Vocabulary TEXTURE_OPTIONS =
    VOCABULARY("texture option", {"wrap", WRAP}, {"filter", FILTER}, {"defringe", DEFRINGE});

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
                    parser->scene->textures.items[earlier].span.line);
    }
    if (lexer->failed) {
        return;
    }
    Token path = read_text(lexer, "the texture's path");
    DeclaredTexture texture = {.defringe = true};
    unsigned seen = 0;
    for (const Word *option; (option = read_attribute(lexer, &TEXTURE_OPTIONS, &seen));) {
        if (option->value == WRAP) {
            texture.wrap = (Wrap)read_word(lexer, &WRAP_WORDS);
        } else if (option->value == FILTER) {
            texture.filter = (Filter)read_word(lexer, &FILTER_WORDS);
        } else {
            texture.defringe = read_word(lexer, &SWITCH_WORDS);
        }
    }
    if (lexer->failed && path.kind == TOKEN_WORD && seen == 0) {
        diagnostics_hint(lexer->diagnostics, "a path with spaces needs double quotes");
    }
    add_texture(parser, texture, path, key, strlen(key));
}

static void reject_unknown_name(Parser *parser, Token name) {
    lexer_error(&parser->lexer, name,
                "no texture '%.*s' is declared above, and no file has that name", TOKEN_TEXT(name));
    char *typed = string_copy_prefix(name.text, name.size);
    Suggestion suggestion = {.typed = typed};
    StringArray names = {0};
    for (uint32_t i = 0; i < parser->key_textures.count; i++) {
        size_t size;
        const char *key = interner_key(&parser->texture_keys, i, &size);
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

uint32_t parse_texture_use(Parser *parser) {
    Token token = read_text(&parser->lexer, "a texture's name or path");
    if (parser->lexer.failed) {
        return NO_INDEX;
    }
    uint32_t index = find_declared(parser, token);
    if (index == NO_INDEX) {
        index = find_texture(parser, token.text, token.size);
    }
    if (index != NO_INDEX) {
        return index;
    }
    if (is_unknown_name(parser, token)) {
        reject_unknown_name(parser, token);
        return NO_INDEX;
    }
    return add_texture(parser, (DeclaredTexture){.defringe = true}, token, token.text, token.size);
}
