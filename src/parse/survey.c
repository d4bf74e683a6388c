// Looks at words only, so that it is quick, and so that an error in a line hides no file.
#include "parse/survey.h"

#include <string.h>

#include "base/interner.h"
#include "base/path.h"
#include "model/read.h"
#include "parse/paths.h"
#include "parse/values.h"

enum { NAME_CAPACITY = 256 };

typedef struct {
    Lexer lexer;
    char *folder;
    Interner names; // of declared textures
    Interner paths;
    Survey *survey;
} Scan;

static const Vocabulary FILE_WORDS = VOCABULARY("word", {"texture", 0}, {"src1-texture", 0});
static const Vocabulary MODEL_WORDS = VOCABULARY("word", {"model", true}, {"mask", false});

static void take_file(Scan *scan, StringArray *files) {
    Token token = scan->lexer.token;
    if (lexer_at_end(&scan->lexer) || !interner_is_new(&scan->paths, token.text, token.size)) {
        return;
    }
    array_push(files, resolve_path(scan->folder, token));
}

static bool is_declared(const Scan *scan, Token token) {
    char name[NAME_CAPACITY];
    return token_plain(token, name, sizeof name) &&
           interner_find(&scan->names, name, strlen(name)) != NO_INDEX;
}

static void scan_line(Scan *scan) {
    Lexer *lexer = &scan->lexer;
    char name[NAME_CAPACITY];
    if (peek_word(lexer, &FILE_WORDS)) {
        lexer_take(lexer);
        if (token_plain(lexer_take(lexer), name, sizeof name)) {
            interner_add(&scan->names, name, strlen(name));
        }
        take_file(scan, &scan->survey->files);
        return;
    }
    // A lone # starts a comment, and so does one that is not followed by a colour's digits.
    while (lexer->token.kind != TOKEN_END &&
           (lexer->token.kind != TOKEN_HASH || token_is_hex_color(lexer->token))) {
        bool names_file = peek_word(lexer, &FILE_WORDS);
        lexer_take(lexer);
        if (names_file && !is_declared(scan, lexer->token)) {
            take_file(scan, &scan->survey->files);
        }
    }
}

static bool may_name_file(const Lexer *lexer) {
    size_t size = (size_t)(lexer->line_end - lexer->line_start);
    return memchr(lexer->line_start, 'x', size) || memchr(lexer->line_start, 'X', size);
}

static void scan_source(const Source *source, const char *path, Survey *survey) {
    Scan scan = {.folder = path_folder(path), .survey = survey};
    lexer_init(&scan.lexer, source, NULL);
    while (lexer_next_line(&scan.lexer)) {
        if ((*scan.lexer.token.text | 0x20) != 'q' && peek_word(&scan.lexer, &MODEL_WORDS)) {
            bool is_model = read_word(&scan.lexer, &MODEL_WORDS);
            if (is_model || !is_declared(&scan, scan.lexer.token)) {
                take_file(&scan, is_model ? &survey->models : &survey->files);
            }
        } else if (!lexer_at_end(&scan.lexer) && may_name_file(&scan.lexer)) {
            scan_line(&scan);
        }
    }
    interner_finish(&scan.paths);
    interner_finish(&scan.names);
    free(scan.folder);
}

void scene_survey(const char *path, bool hold, Survey *survey) {
    *survey = (Survey){.held.is_read = !path_is_model(path)};
    if (path_is_model(path)) {
        array_push(&survey->models, string_copy(path));
        return;
    }
    HeldFile *held = &survey->held;
    if (file_read(path, &held->contents, &held->why)) {
        Diagnostics unreported = {0};
        Buffer copy = {0};
        Source source;
        buffer_append(&copy, held->contents.data, held->contents.size);
        if (source_init(&source, path, &copy, &unreported)) {
            scan_source(&source, path, survey);
        }
        source_finish(&source);
        diagnostics_finish(&unreported);
    }
    if (!hold && file_is_regular(path)) {
        held_file_finish(held);
    }
}
