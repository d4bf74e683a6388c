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

enum { WRAP, FILTER, DEFRINGE, PREMULTIPLIED, KEEP_COVERAGE, FLIP, DATA };

static const Vocabulary TEXTURE_OPTIONS =
    VOCABULARY("texture option", {"wrap", WRAP}, {"filter", FILTER}, {"defringe", DEFRINGE},
               {"premultiplied", PREMULTIPLIED}, {"keep-coverage", KEEP_COVERAGE}, {"flip", FLIP},
               {"data", DATA});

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
    } else if (option == FLIP) {
        texture->is_flipped = true;
    } else if (option == DATA) {
        texture->recipe.is_data = true;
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
    if (texture->recipe.is_data) {
        texture->recipe.defringe &= seen >> DEFRINGE & 1;
        texture->sampler.between_levels =
            seen >> FILTER & 1 ? texture->sampler.between_levels : FILTER_NONE;
    }
    if (texture->recipe.coverage > 0 && texture->sampler.between_levels == FILTER_NONE) {
        lexer_error(lexer, first, "'keep-coverage' acts on mipmaps, so it needs 'filter mipmap'");
    } else if (texture->recipe.coverage > 0) {
        // Averaging texels or levels would lose the share that each level keeps.
        texture->sampler.minify = texture->sampler.between_levels = FILTER_NEAREST;
    }
    return seen != 0;
}

static Token read_new_name(Parser *parser, const char *what, bool may_be_early,
                           char key[NAME_CAPACITY]) {
    Lexer *lexer = &parser->lexer;
    Token name = read_text(lexer, what);
    if (!name_key(name, key)) {
        lexer_error(lexer, name, "%s may be %d bytes long", what, NAME_CAPACITY - 2);
    }
    uint32_t earlier = find_declared(parser, name);
    if (earlier != NO_INDEX && !(may_be_early && parser->declarations.items[earlier].is_early)) {
        char *line = source_describe_line(
            lexer->source, parser->declarations.items[earlier].options.span.line, false);
        lexer_error(lexer, name, "texture '%.*s' is already declared on %s", TOKEN_TEXT(name),
                    line);
        free(line);
    }
    return name;
}

bool parser_note_canvas(Parser *parser, size_t line) {
    Diagnostics unreported = {0};
    Lexer lexer = parser->canvases.items[line].line;
    BoundTexture options = {0};
    char key[NAME_CAPACITY];
    lexer.diagnostics = &unreported;
    if (name_key(read_text(&lexer, "a name"), key) &&
        interner_is_new(&parser->canvas_names, key, strlen(key))) {
        array_push(&parser->named_canvases, (uint32_t)line);
    }
    parse_options(&lexer, &options);
    diagnostics_finish(&unreported);
    return options.recipe.is_data;
}

// `lexer` is after the name.
static uint32_t declare_canvas(Parser *parser, const CanvasLine *line, Lexer *lexer, Token name,
                               const char *key) {
    Scene *canvas = line->scene;
    Declaration declaration = {
        .options = {.origin.path = canvas->canvas_name,
                    .recipe.defringe = true,
                    .canvas = line->number},
        .header = {.width = canvas->settings.width, .height = canvas->settings.height}};
    parse_options(lexer, &declaration.options);
    uint32_t number = find_declared(parser, name);
    number = number == NO_INDEX ? declare(parser, declaration, name, key, strlen(key)) : number;
    if (number != NO_INDEX) {
        parser->declarations.items[number].options.span = lexer_span(lexer, name);
        parser->declarations.items[number].is_early = lexer != &parser->lexer;
    }
    return number;
}

static void name_canvas(Scene *canvas, Token name) {
    canvas->canvas_name =
        canvas->canvas_name ? canvas->canvas_name : string_copy_prefix(name.text, name.size);
}

void parse_canvas_declaration(Parser *parser, size_t line) {
    char key[NAME_CAPACITY];
    Token name = read_new_name(parser, "the canvas's name", true, key);
    name_canvas(parser->scene, name);
    if (!parser->lexer.failed) {
        declare_canvas(parser, &parser->canvases.items[line], &parser->lexer, name, key);
    }
}

// What the name is declared as, or else a canvas of that name further down, unless it is a file's.
static uint32_t find_texture(Parser *parser, Token token) {
    char key[NAME_CAPACITY];
    uint32_t declared = find_declared(parser, token);
    uint32_t named = declared == NO_INDEX && name_key(token, key)
                         ? interner_find(&parser->canvas_names, key, strlen(key))
                         : NO_INDEX;
    if (named == NO_INDEX || parser->lexer.failed) {
        return declared;
    }
    char *path = parser_resolve_path(parser, token);
    if (!file_exists(path) || file_is_folder(path)) {
        const CanvasLine *line = &parser->canvases.items[parser->named_canvases.items[named]];
        Diagnostics unreported = {0};
        Lexer lexer = line->line;
        lexer.diagnostics = &unreported;
        Token name = lexer_take(&lexer);
        name_canvas(line->scene, name);
        declared = declare_canvas(parser, line, &lexer, name, key);
        diagnostics_finish(&unreported);
    }
    free(path);
    return declared;
}

// The same picture under other options. Data stays data.
static Declaration alias_of(Parser *parser, uint32_t other) {
    Declaration *declared = &parser->declarations.items[other];
    Declaration alias = {
        .options = {.origin = declared->options.origin,
                    .canvas = declared->options.canvas,
                    .recipe = {.defringe = true, .is_data = declared->options.recipe.is_data}},
        .header = declared->header};
    memcpy(alias.options.faces, declared->options.faces, sizeof alias.options.faces);
    declared->has_alias = true;
    return alias;
}

void parse_texture_declaration(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    char key[NAME_CAPACITY];
    read_new_name(parser, "the texture's name", false, key);
    if (lexer->failed) {
        return;
    }
    Token path = read_text(lexer, "the texture's path");
    uint32_t named = find_texture(parser, path);
    bool is_canvas = named != NO_INDEX && parser->declarations.items[named].options.canvas > 0;
    Declaration declaration =
        is_canvas ? alias_of(parser, named) : (Declaration){.options.recipe.defringe = true};
    if (!parse_options(lexer, &declaration.options) && lexer->failed && path.kind == TOKEN_WORD) {
        diagnostics_hint(lexer->diagnostics, "a path with spaces needs double quotes");
    }
    declaration.options.origin =
        is_canvas ? declaration.options.origin : with_path(parser, path).options.origin;
    if (interner_find(&parser->declaration_keys, key, strlen(key)) == NO_INDEX) {
        declare(parser, declaration, path, key, strlen(key));
    }
}

uint32_t parse_texture_options(Parser *parser, uint32_t declaration, Token token) {
    Lexer *lexer = &parser->lexer;
    if (declaration == NO_INDEX || !peek_word(lexer, &TEXTURE_OPTIONS) ||
        find_declared(parser, lexer->token) != NO_INDEX) {
        return declaration;
    }
    Declaration alias = alias_of(parser, declaration);
    const char *place = lexer->token.text; // a line is read again for each shader
    parse_options(lexer, &alias.options);
    char key[1 + sizeof place] = "";
    memcpy(key + 1, (const void *)&place, sizeof place);
    uint32_t known = interner_find(&parser->declaration_keys, key, sizeof key);
    return known != NO_INDEX ? known : declare(parser, alias, token, key, sizeof key);
}

void parse_cubemap(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    char key[NAME_CAPACITY];
    Token name = read_new_name(parser, "the cube map's name", false, key);
    if (lexer->failed) {
        return;
    }
    Declaration declaration = {0};
    Token first = lexer->token;
    size_t count = 0;
    do {
        declaration.options.faces[count++] =
            with_path(parser, read_text(lexer, "the cube map's path")).options.origin.path;
    } while (count < CUBE_FACES && !lexer_at_end(lexer));
    if (count != 1 && count != CUBE_FACES) {
        lexer_error(
            lexer, name,
            "a cube map takes one panorama, or the six faces +x -x +y -y +z -z; this has %zu paths",
            count);
    }
    declaration.options.origin.path = lexer->failed ? NULL : declaration.options.faces[0];
    declare(parser, declaration, first, key, strlen(key));
}

bool parser_at_cubemap(const Parser *parser, const Lexer *lexer) {
    uint32_t declared = find_declared(parser, lexer->token);
    return declared != NO_INDEX && parser->declarations.items[declared].options.faces[0];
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
    uint32_t index = find_texture(parser, token);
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
        return index;
    }
    if (is_unknown_name(parser, token)) {
        reject_unknown_name(parser, token);
        return NO_INDEX;
    }
    return declare(parser, with_path(parser, token), token, key->data, key->size);
}
