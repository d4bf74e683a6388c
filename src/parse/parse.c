#include "parse/parse.h"

#include <string.h>

#include "base/path.h"
#include "parse/statements/parser.h"
#include "parse/words/hints.h"

static bool is_about_the_image(int statement) {
    return statement == STATEMENT_EXPECT || statement == STATEMENT_IGNORE ||
           (statement > SETTING_CLEAR && statement < SETTING_COUNT);
}

static void dispatch(Parser *parser, Statement statement) {
    switch (statement) {
    case STATEMENT_QUAD:
    case STATEMENT_CUBE:
        parse_shape(parser, statement == STATEMENT_CUBE);
        break;
    case STATEMENT_MODEL:
        parse_model(parser);
        break;
    case STATEMENT_SHADER:
        parse_shader(parser);
        break;
    case STATEMENT_DEFINE:
        parse_define(parser);
        break;
    case STATEMENT_CUBEMAP:
        parse_cubemap(parser);
        break;
    case STATEMENT_UNIFORM:
    case STATEMENT_INPUT:
        parse_binding(parser, statement == STATEMENT_INPUT);
        break;
    case STATEMENT_TEXTURE:
        parse_texture_declaration(parser);
        break;
    case STATEMENT_CANVAS:
        parse_canvas(parser, false);
        break;
    case STATEMENT_END:
        parse_end(parser, false);
        break;
    case STATEMENT_EXPECT:
        parse_expectation(parser);
        break;
    case STATEMENT_IGNORE:
        parse_ignored(parser);
        break;
    default:
        parse_state(parser, statement);
        break;
    }
}

static void parse_statement(Parser *parser, const Word *word) {
    if (parser->scene != parser->top && is_about_the_image(word->value)) {
        lexer_error(&parser->lexer, parser->keyword,
                    "'%s' is about the scene's image, not a canvas", word->name);
    } else if (word->value >= STATEMENT_LET) {
        lexer_error(&parser->lexer, parser->keyword,
                    "'%s' must be written out, and cannot come from a variable", word->name);
    } else if (word->value < SETTING_COUNT) {
        parse_setting(parser, (Setting)word->value);
    } else {
        dispatch(parser, (Statement)word->value);
    }
    read_end(&parser->lexer, word->name);
}

static void take_statement(Parser *parser, const Word *word) {
    parser->keyword = lexer_take(&parser->lexer);
    parse_statement(parser, word);
    Statement statement = (Statement)word->value;
    if (statement >= STATEMENT_BLEND && statement < STATEMENT_LET) {
        parser_note_request(parser, statement, lexer_span(&parser->lexer, parser->keyword),
                            statement == STATEMENT_SHADER ? parser->shading.path != NULL
                                                          : statement != STATEMENT_DEFINE);
    }
}

// These decide how colours and shapes are read, wherever they stand in the file.
static bool is_read_first(const Word *word) {
    return word->value < SETTING_CLEAR;
}

// Also applies the limits, before anything is allocated for shapes. False when one is passed.
static bool first_pass(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    size_t quads = 0;
    while (lexer_next_line(lexer)) {
        if (lexer->line_end - lexer->line_start > MAX_LINE_SIZE) {
            lexer_error(lexer, (Token){.text = lexer->line_start},
                        "this line is longer than the limit of %d bytes", MAX_LINE_SIZE);
            return false;
        }
        const Word *word = peek_word(lexer, &STATEMENT_WORDS);
        if (!word) {
            continue;
        }
        quads += word->value == STATEMENT_CUBE ? 6 : word->value == STATEMENT_QUAD;
        if (quads > MAX_QUADS) {
            lexer_error(lexer, lexer->token,
                        "too many shapes: the limit is %d quads, and a cube is six", MAX_QUADS);
            return false;
        }
        if (word->value == STATEMENT_CANVAS && parser->canvases.count == MAX_TEXTURES) {
            lexer_error(lexer, lexer->token, "too many canvases: the limit is %d", MAX_TEXTURES);
            return false;
        }
        if (word->value == STATEMENT_CANVAS || word->value == STATEMENT_END) {
            parser->keyword = lexer->token;
            (word->value == STATEMENT_END ? parse_end : parse_canvas)(parser, true);
        } else if (is_read_first(word) && lexer->diagnostics->errors <= DIAGNOSTIC_CAP) {
            take_statement(parser, word);
        }
    }
    array_reserve(&parser->top->shapes, quads);
    array_reserve(&parser->top->points, 4 * quads);
    return true;
}

static void second_pass(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    while (lexer->diagnostics->errors <= DIAGNOSTIC_CAP && lexer_next_line(lexer)) {
        if (lexer_at_end(lexer)) {
            continue;
        }
        const Word *word = peek_word(lexer, &STATEMENT_WORDS);
        if (!word && at_call(lexer)) {
            parse_calls(parser);
        } else if (!word) {
            reject_word(lexer, &STATEMENT_WORDS, NULL);
        } else if (!is_read_first(word)) {
            take_statement(parser, word);
        }
    }
}

static void override_settings(Settings *settings, const Settings *given) {
    for (Setting setting = 0; setting < SETTING_COUNT; setting++) {
        if (given->spans[setting].line > 0) {
            settings_copy(settings, given, setting);
            settings->spans[setting] = (Span){0};
        }
    }
}

static void settle_background(Settings *settings) {
    if (settings->alpha == ALPHA_AUTO) {
        settings->alpha = settings->clear[3] == 1 ? ALPHA_OPAQUE : ALPHA_STRAIGHT;
    }
    for (int channel = 0; settings->alpha == ALPHA_STRAIGHT && channel < 3; channel++) {
        settings->clear[channel] *= settings->clear[3];
    }
}

bool scene_reject_if_foreign(Scene *scene, Diagnostics *diagnostics) {
    enum { LINES_READ = 200, UNKNOWN_PER_KNOWN = 3 };
    size_t counts[2] = {0}; // of unknown and known lines
    Lexer lexer;
    Lexer first_unknown = {0};
    lexer_init(&lexer, &scene->source, diagnostics);
    while (counts[0] + counts[1] < LINES_READ && lexer_next_line(&lexer)) {
        if (!lexer_at_end(&lexer)) {
            bool known = peek_word(&lexer, &STATEMENT_WORDS) || lexer.token.text[0] == '$' ||
                         at_known_call(&lexer);
            first_unknown = !known && counts[0] == 0 ? lexer : first_unknown;
            counts[known]++;
        }
    }
    scene->is_foreign = counts[0] > UNKNOWN_PER_KNOWN * counts[1];
    if (scene->is_foreign) {
        lexer_error(&first_unknown, first_unknown.token, "unknown statement '%.*s'",
                    TOKEN_TEXT(first_unknown.token));
        hint_nearest_word(diagnostics, first_unknown.token, &STATEMENT_WORDS, NULL);
    }
    return scene->is_foreign;
}

static void run_passes(Scene *scene, const char *path, const Overrides *overrides, bool both,
                       Diagnostics *diagnostics) {
    char *folder = path_folder(path);
    Parser parser = {.top = scene,
                     .scene = scene,
                     .path = path,
                     .folder = folder,
                     .shows_a_canvas = overrides && overrides->canvas,
                     .state = DEFAULT_STATE,
                     .state_changed = true};
    scene->settings = DEFAULT_SETTINGS;
    array_push(&scene->details, DEFAULT_DETAIL);
    const Expansion *expansion = scene->source.expansion;
    for (size_t i = 0; expansion && i < expansion->files.count; i++) {
        if (expansion->files.items[i].is_included) {
            parser_keep_file(&parser, string_copy(expansion->files.items[i].name));
        }
    }
    lexer_init(&parser.lexer, &scene->source, diagnostics);
    bool within_limits = first_pass(&parser) && both;
    if (overrides) {
        override_settings(&scene->settings, &overrides->settings);
    }
    parser_inherit_settings(&parser);
    if (within_limits) {
        lexer_init(&parser.lexer, &scene->source, diagnostics);
        parser_open_environment(&parser);
        second_pass(&parser);
    }
    parser_close_canvases(&parser);
    if (within_limits && scene->subject == SUBJECT_SHADER) {
        parser_note_request(&parser, STATEMENT_SHADER, (Span){0}, false);
        parser_choose_sole_shader(&parser);
        parser_add_screen(&parser, (Span){0}, SCREEN_FRONT);
    }
    parser_close_requests(&parser);
    parser_close_shader(&parser);
    parser_close_bindings(&parser);
    parser_close_defines(&parser);
    parser_close_environment(&parser);
    parser_bind_unused_textures(&parser);
    parser_warn_of_idle_state(&parser, overrides && blend_uses_constant(&overrides->state.blend));
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        settle_background(&scene_or_canvas(scene, i)->settings);
    }
    interner_finish(&parser.used_lines);
    array_finish(&parser.idle_requests);
    buffer_finish(&parser.path_key);
    array_finish(&parser.bindings);
    array_finish(&parser.defines);
    array_finish(&parser.shader_lines);
    interner_finish(&parser.shader_paths);
    interner_finish(&parser.model_paths);
    interner_finish(&parser.textures_left_out);
    interner_finish(&parser.binding_keys);
    array_finish(&parser.declarations);
    interner_finish(&parser.declaration_keys);
    free(folder);
}

void scene_parse(Scene *scene, const char *path, const Overrides *overrides,
                 Diagnostics *diagnostics) {
    run_passes(scene, path, overrides, true, diagnostics);
}

void scene_parse_settings(Scene *scene, const char *path, const Overrides *overrides,
                          Diagnostics *diagnostics) {
    run_passes(scene, path, overrides, false, diagnostics);
}

// Without a `keyword`, the value is a colour.
static bool parse_option(Overrides *overrides, const char *option, const char *keyword,
                         const char *value, Diagnostics *diagnostics) {
    Scene scene = {.source.name = string_printf("--%s", option), .settings = overrides->settings};
    buffer_printf(&scene.source.text, "%.*s", (int)strcspn(value, "\r\n"), value);
    Parser parser = {.top = &scene, .scene = &scene, .state = overrides->state};
    lexer_init(&parser.lexer, &scene.source, diagnostics);
    lexer_next_line(&parser.lexer);
    parser.keyword = parser.lexer.token;

    if (keyword) {
        const Word *word = vocabulary_find(&STATEMENT_WORDS, keyword);
        if (word->value < SETTING_COUNT) {
            scene.settings.spans[word->value] = (Span){0}; // a later option replaces an earlier one
        }
        parse_statement(&parser, word);
    } else {
        parse_color(&parser, scene.source.name, false, scene.settings.clear);
        read_end(&parser.lexer, scene.source.name);
    }
    overrides->settings = scene.settings;
    overrides->state = parser.state;
    source_finish(&scene.source);
    return !parser.lexer.failed;
}

bool scene_parse_override(Overrides *overrides, const char *keyword, const char *value,
                          Diagnostics *diagnostics) {
    return parse_option(overrides, keyword, keyword, value, diagnostics);
}

bool scene_check_color(const char *option, const char *value, Diagnostics *diagnostics) {
    return !strpbrk(value, "\r\n") &&
           parse_option(&(Overrides){0}, option, NULL, value, diagnostics);
}
