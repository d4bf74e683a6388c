// Looks at words only, so that it is quick, and so that an error in a line hides no file.
#include "parse/survey.h"

#include <string.h>

#include "base/interner.h"
#include "base/path.h"
#include "parse/expand/expand.h"
#include "parse/subject.h"
#include "parse/words/color.h"
#include "parse/words/keywords.h"
#include "parse/words/number.h"
#include "parse/words/paths.h"
#include "scene/words.h"

enum { NAME_CAPACITY = 256 };

typedef struct {
    Lexer lexer;
    const char *folder;
    Interner names; // of declared textures
    Interner paths;
    Buffer key;
    Survey *survey;
    bool is_generated;
} Scan;

static const Vocabulary FILE_WORDS = VOCABULARY("word", {"texture", 0}, {"src1-texture", 0});

static void take_file(Scan *scan, StringArray *files) {
    const Lexer *lexer = &scan->lexer;
    if (lexer_at_end(lexer) && lexer->token.kind != TOKEN_SLASHES) {
        return;
    }
    const WrittenFile *file = source_file_of(lexer->source, lexer->line);
    const char *folder = file ? file->folder : scan->folder;
    buffer_truncate(&scan->key, 0);
    buffer_append(&scan->key, folder, strlen(folder) + 1);
    buffer_append(&scan->key, lexer->token.text, lexer->token.size);
    if (interner_is_new(&scan->paths, scan->key.data, scan->key.size)) {
        array_push(files, resolve_path(folder, lexer->token));
    }
}

static bool is_declared(const Scan *scan, Token token) {
    char name[NAME_CAPACITY];
    return token_plain(token, name, sizeof name) &&
           interner_find(&scan->names, name, strlen(name)) != NO_INDEX;
}

static void take_texture(Scan *scan) {
    if (!is_declared(scan, scan->lexer.token)) {
        take_file(scan, &scan->survey->files);
    }
}

// A lone # starts a comment, and so does one that is not followed by a colour's digits.
static void take_labelled_textures(Scan *scan) {
    Lexer *lexer = &scan->lexer;
    bool after_label = false;
    while (lexer->token.kind != TOKEN_END && (lexer->token.kind != TOKEN_SLASHES || after_label) &&
           (lexer->token.kind != TOKEN_HASH || token_is_hex_color(lexer->token))) {
        after_label = peek_word(lexer, &FILE_WORDS);
        lexer_take(lexer);
        if (after_label) {
            take_texture(scan);
        }
    }
}

static void scan_statement(Scan *scan) {
    Lexer *lexer = &scan->lexer;
    const Word *word = peek_word(lexer, &STATEMENT_WORDS);
    char name[NAME_CAPACITY];
    if (lexer_at_end(lexer)) {
        return;
    }
    lexer_take(lexer);
    // An unknown word may be a misspelt `quad`.
    switch (word ? STATEMENT_SPECS[word->value].files : TEXTURES_BY_LABEL) {
    case TEXTURE_FIRST:
        take_texture(scan);
        break;
    case TEXTURE_SECOND:
        if (token_plain(lexer_take(lexer), name, sizeof name)) {
            interner_add(&scan->names, name, strlen(name));
        }
        take_file(scan, &scan->survey->files);
        break;
    case TEXTURES_BY_LABEL:
        take_labelled_textures(scan);
        break;
    case TEXTURES_AFTER_NAME:
        for (lexer_take(lexer); !lexer_at_end(lexer); lexer_take(lexer)) {
            if (number_parse(lexer->token, &(double){0}) != NUMBER_OK) {
                take_texture(scan);
            }
        }
        break;
    case FILES_AFTER_NAME:
        if (token_plain(lexer_take(lexer), name, sizeof name)) {
            interner_add(&scan->names, name, strlen(name));
        }
        for (; !lexer_at_end(lexer); lexer_take(lexer)) {
            take_file(scan, &scan->survey->files);
        }
        break;
    case FILE_FIRST:
        take_file(scan, &scan->survey->files);
        break;
    case FILE_AFTER_KIND:
        word = peek_word(lexer, &CAMERA_WORDS);
        if (word && word->value == CAMERA_FILE) {
            lexer_take(lexer);
            take_file(scan, &scan->survey->files);
        }
        break;
    case MODEL_FIRST:
        if (!source_line_is_generated(lexer->source, lexer->line)) {
            take_file(scan, &scan->survey->models);
        }
        break;
    case SHADER_FIRST:
        scan->survey->has_shaders = true;
        if (!source_line_is_generated(lexer->source, lexer->line)) {
            take_file(scan, &scan->survey->shaders);
        }
        break;
    case NO_FILES:
        break;
    }
}

static void scan_source(Scan *scan, const Source *source) {
    const char *text = buffer_text(&source->text);
    // A quad names a file only after a word with an x in it.
    bool has_x = strchr(text, 'x') || strchr(text, 'X');
    uint32_t number = 1;
    lexer_init(&scan->lexer, source, NULL);
    for (const char *line = text, *end; *line; line = end + (*end != '\0'), number++) {
        end = strchrnul(line, '\n');
        size_t size = (size_t)(end - line);
        if (*line != 'q' || (has_x && (memchr(line, 'x', size) || memchr(line, 'X', size)))) {
            lexer_seek(&scan->lexer, (size_t)(line - text), number);
            lexer_next_line(&scan->lexer);
            scan_statement(scan);
        }
    }
    interner_finish(&scan->names);
    scan->names = (Interner){0};
}

// `text` is lent, and keeps its meaning.
static bool scan_member(Scan *scan, Buffer *text, const ExpandRequest *request) {
    Diagnostics unreported = {0};
    Source source = {
        .name = string_copy(request->path), .text = *text, .is_generated = scan->is_generated};
    bool ok = source_expand(&source, request, &unreported);
    const char *folder = scan->folder;
    scan_source(scan, &source);
    for (size_t i = 0; source.expansion && i < source.expansion->files.count; i++) {
        const WrittenFile *file = &source.expansion->files.items[i];
        if (file->is_included && interner_is_new(&scan->paths, file->name, strlen(file->name))) {
            array_push(&scan->survey->files, string_copy(file->name));
        }
        if (!ok) { // so the lines after the error have not been seen
            scan->folder = file->folder;
            scan_source(
                scan, &(Source){.text = file->text, .is_generated = i == 0 && scan->is_generated});
        }
    }
    scan->folder = folder;
    Buffer *lent = source.expansion ? &source.expansion->files.items[0].text : &source.text;
    *text = *lent;
    *lent = (Buffer){0};
    source_finish(&source);
    diagnostics_finish(&unreported);
    return ok;
}

// The last `vary` changes fastest.
static void list_members(const Family *family, Survey *survey) {
    size_t count = family->count > 0;
    for (size_t axis = 0; axis < family->count; axis++) {
        count *= family->items[axis].count;
    }
    for (size_t number = 0; number < count; number++) {
        StringArray member = {0};
        array_resize(&member, family->count);
        for (size_t axis = family->count, rest = number; axis > 0; axis--) {
            const StringArray *values = &family->items[axis - 1];
            member.items[axis - 1] = string_copy(values->items[rest % values->count]);
            rest /= values->count;
        }
        array_push(&survey->members, member);
    }
}

static void scan_family(Buffer *text, const char *path, const Overrides *overrides,
                        bool is_generated, Survey *survey) {
    char *folder = path_folder(path);
    Scan scan = {.folder = folder, .survey = survey, .is_generated = is_generated};
    Family family = {0};
    if (scan_member(&scan, text, &(ExpandRequest){path, overrides, NULL, &family})) {
        list_members(&family, survey);
    }
    for (size_t i = 1; i < survey->members.count; i++) {
        scan_member(&scan, text,
                    &(ExpandRequest){path, overrides, &survey->members.items[i], NULL});
    }
    family_finish(&family);
    buffer_finish(&scan.key);
    interner_finish(&scan.paths);
    free(folder);
}

// A model's text is held, since it may have been costly to write.
static void survey_stand_in(Subject subject, const char *path, const Overrides *overrides,
                            Survey *survey) {
    Diagnostics unreported = {0};
    Buffer text = {0};
    if (subject != SUBJECT_SHADERTOY && !survey->held.is_read) {
        array_push(subject == SUBJECT_MODEL ? &survey->models : &survey->shaders,
                   string_copy(path));
    }
    survey->has_shaders = subject != SUBJECT_MODEL;
    subject_write_scene(subject, path, &survey->held.contents, overrides, &text, &unreported);
    scan_family(&text, path, overrides, true, survey);
    if (subject == SUBJECT_MODEL) {
        survey->held = (HeldFile){.is_read = true, .contents = text};
    } else {
        buffer_finish(&text);
    }
    diagnostics_finish(&unreported);
}

// Decoded text decodes to itself, so a regular file needs no copy; if it fails it is read again.
static void survey_text(const char *path, const Overrides *overrides, bool is_regular, bool hold,
                        Survey *survey) {
    HeldFile *held = &survey->held;
    Buffer copy = {0};
    Diagnostics unreported = {0};
    Source source = {0};
    buffer_append(&copy, buffer_text(&held->contents), is_regular ? 0 : held->contents.size);
    bool is_text = held->why.size == 0 &&
                   source_init(&source, path, is_regular ? &held->contents : &copy, &unreported);
    if (is_text) {
        scan_family(&source.text, path, overrides, false, survey);
    }
    if (is_regular && is_text && hold && survey->members.count == 0) {
        held->contents = source.text;
        source.text = (Buffer){0};
    } else if (is_regular) {
        held_file_finish(held);
    }
    source_finish(&source);
    buffer_finish(&copy);
    diagnostics_finish(&unreported);
}

void scene_survey(const char *path, const Overrides *overrides, bool hold, Survey *survey) {
    Subject subject = subject_of_file(path);
    bool is_regular = file_is_regular(path);
    *survey = (Survey){.held.is_read = subject == SUBJECT_SCENE || subject == SUBJECT_SHADERTOY};
    if (survey->held.is_read) {
        file_read(path, &survey->held.contents, &survey->held.why);
        subject = is_regular ? subject : subject_of_piped(&survey->held.contents);
    }
    if (subject == SUBJECT_SCENE) {
        survey_text(path, overrides, is_regular, hold, survey);
        return;
    }
    survey_stand_in(subject, path, overrides, survey);
    if (subject == SUBJECT_SHADERTOY && is_regular) {
        held_file_finish(&survey->held);
    }
}
