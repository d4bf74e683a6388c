#include "parse/expand/expand.h"

#include <string.h>

#include "base/input.h"
#include "base/path.h"
#include "parse/expand/sequence.h"
#include "parse/expand/substitute.h"
#include "parse/words/paths.h"
#include "parse/words/values.h"

typedef enum { PLAIN, LET, FOR, VARY, INCLUDE, CANVAS, END } Kind;

static const Vocabulary KIND_WORDS =
    VOCABULARY("statement", {"let", LET}, {"for", FOR}, {"vary", VARY}, {"include", INCLUDE},
               {"canvas", CANVAS}, {"end", END});
static const Vocabulary IN_WORDS = VOCABULARY("word", {"in", 0});

// A line that is not blank or a comment.
typedef struct {
    uint32_t number, offset, size;
    uint32_t end; // of a `for`: its place in the list, or 0 if it has none
    Kind kind;
} Written;

typedef struct {
    ARRAY(Written) lines;
    bool being_read;
} Listing;

typedef struct {
    Source *source;
    const ExpandRequest *request;
    Lexer lexer; // on the latest line; its `failed` stops everything
    Token keyword;
    size_t line_start;
    Variables variables;
    Interner paths;
    ARRAY(Listing) listings; // one for each file
    uint32_t scope, nesting, loops;
    size_t steps, bytes, family_size, axes;
} Expander;

void family_finish(Family *family) {
    for (size_t i = 0; i < family->count; i++) {
        string_array_finish(&family->items[i]);
    }
    array_finish(family);
}

static Kind kind_of(const Lexer *lexer) {
    const Word *word = peek_word(lexer, &KIND_WORDS);
    return word ? (Kind)word->value : PLAIN;
}

// Passes over most lines by their first letter.
static bool needs_expanding(const Source *source) {
    const char *text = buffer_text(&source->text);
    bool has_bracket = strchr(text, '(');
    Lexer lexer;
    lexer_init(&lexer, source, NULL);
    for (const char *line = text, *end; *line; line = end + (*end != '\0')) {
        end = strchrnul(line, '\n');
        if (*line == 'q' && !has_bracket) {
            continue;
        }
        lexer_seek(&lexer, (size_t)(line - text), 1);
        lexer_next_line(&lexer);
        Kind kind = kind_of(&lexer);
        if ((kind != PLAIN && kind < CANVAS) ||
            (!lexer_at_end(&lexer) && memchr(line, '(', (size_t)(end - line)))) {
            return true;
        }
    }
    return false;
}

// Takes over the file.
static void add_file(Expander *expander, WrittenFile file) {
    fold_look_alikes(&file.text);
    Listing listing = {0};
    IndexArray open = {0};
    Source view = {.text = file.text};
    Lexer lexer;
    lexer_init(&lexer, &view, NULL);
    while (lexer_next_line(&lexer)) {
        Kind kind = kind_of(&lexer);
        array_reserve(&listing.lines, listing.lines.count + 1);
        if (kind == FOR || kind == CANVAS) {
            array_push(&open, (uint32_t)listing.lines.count);
        } else if (kind == END && open.count > 0) {
            listing.lines.items[open.items[--open.count]].end = (uint32_t)listing.lines.count;
        }
        if (!lexer_at_end(&lexer)) {
            array_push(&listing.lines,
                       (Written){lexer.line, (uint32_t)(lexer.line_start - file.text.data),
                                 (uint32_t)(lexer.line_end - lexer.line_start), 0, kind});
        }
    }
    array_finish(&open);
    array_push(&expander->listings, listing);
    array_push(&expander->source->expansion->files, file);
}

// Points the lexer at the latest line, after its first word.
static void open_line(Expander *expander) {
    lexer_seek(&expander->lexer, expander->line_start,
               (uint32_t)expander->source->expansion->origins.count);
    lexer_next_line(&expander->lexer);
    expander->keyword = lexer_take(&expander->lexer);
}

static void add_line(Expander *expander, uint32_t file, Written line) {
    Source *source = expander->source;
    expander->line_start = source->text.size;
    substitute_line(source, &expander->variables,
                    (LineOrigin){file, line.number, line.offset, expander->scope, 0});
    size_t size = source->text.size - expander->line_start;
    expander->bytes += MAX(size, line.size);
    size_t most_steps = MIN(MAX_STEPS, MAX_FAMILY_STEPS / expander->family_size);
    if (++expander->steps <= most_steps && expander->bytes <= MAX_FILE_SIZE &&
        size <= MAX_LINE_SIZE + 1) {
        return;
    }
    open_line(expander);
    if (size > MAX_LINE_SIZE + 1) {
        lexer_error(&expander->lexer, expander->keyword,
                    "this line is longer than the limit of %d bytes", MAX_LINE_SIZE);
    } else if (expander->bytes > MAX_FILE_SIZE) {
        lexer_error(&expander->lexer, expander->keyword,
                    "the scene grows past the limit of %zu MiB", MAX_FILE_SIZE / MIB);
    } else {
        lexer_error(&expander->lexer, expander->keyword, "the %s grows past the limit of %d lines",
                    most_steps < MAX_STEPS ? "family" : "scene",
                    most_steps < MAX_STEPS ? MAX_FAMILY_STEPS : MAX_STEPS);
    }
}

static uint32_t read_variable_name(Expander *expander) {
    Lexer *lexer = &expander->lexer;
    Token name = read_text(lexer, "the variable's name");
    if (variable_name_length(name.text) != name.size) {
        lexer_error(lexer, name,
                    "a variable's name has letters, digits and '_', starts with no digit, and is "
                    "declared without '$'");
    }
    return variables_add(&expander->variables, name.text, name.size);
}

static void assign(Expander *expander, uint32_t number, const char *words, size_t size) {
    Variable *variable = &expander->variables.list.items[number];
    buffer_truncate(&variable->words, 0);
    buffer_append(&variable->words, words, size);
    variable->declared = true;
}

// Errors within it show "name = value", or "file:line" for an include.
static void enter_scope(Expander *expander, const char *name, size_t name_size, const char *value,
                        bool is_include) {
    Expansion *expansion = expander->source->expansion;
    size_t note = expansion->notes.size;
    buffer_append(&expansion->notes, name, name_size);
    buffer_append_text(&expansion->notes, is_include ? ":" : " = ");
    buffer_append(&expansion->notes, value, strlen(value) + 1);
    expander->bytes += expansion->notes.size - note;
    array_push(&expansion->scopes, (Scope){expander->scope, (uint32_t)note, is_include});
    expander->scope = (uint32_t)expansion->scopes.count;
}

static void enter_value(Expander *expander, uint32_t number, const char *words) {
    size_t size;
    const char *name = interner_key(&expander->variables.names, number, &size);
    assign(expander, number, words, strlen(words));
    enter_scope(expander, name, size, words, false);
}

// For a `let` or a `vary`.
static uint32_t read_declaration(Expander *expander, bool varies) {
    uint32_t number = read_variable_name(expander);
    Variable *variable = &expander->variables.list.items[number];
    const Expansion *expansion = expander->source->expansion;
    LineOrigin origin = expansion->origins.items[expansion->origins.count - 1];
    if (variable->line == 0) {
        variable->file = origin.file;
        variable->line = origin.line;
        variable->offset = origin.offset;
        variable->varies = varies;
    }
    variable->mentioned = true;
    return number;
}

static void run_let(Expander *expander) {
    uint32_t number = read_declaration(expander, false);
    warn_of_foreign_value(&expander->lexer);
    Token first = take_value(&expander->lexer);
    const char *end = first.text + first.size;
    for (Token word; (word = take_value(&expander->lexer)).size > 0;) {
        end = word.text + word.size;
    }
    if (first.size == 0) {
        lexer_error(&expander->lexer, first, "the value is missing: let NAME WORDS");
    }
    if (!expander->variables.list.items[number].fixed) {
        assign(expander, number, first.text, (size_t)(end - first.text));
    }
}

static void choose_member(Expander *expander, uint32_t number, const Sequence *sequence) {
    const StringArray *member = expander->request->member;
    size_t axis = expander->axes++;
    StringArray values = {0};
    const char *chosen = member && axis < member->count ? member->items[axis] : NULL;
    size_t listed = expander->request->family ? sequence->count : 1;
    for (size_t i = 0; i < listed; i++) {
        Buffer value = {0};
        sequence_append_value(sequence, i, &value);
        array_push(&values, value.data);
    }
    const char *first = values.count > 0 ? values.items[0] : NULL;
    chosen = !chosen ? first : sequence_has(sequence, chosen) ? chosen : NULL;
    if (chosen) {
        enter_value(expander, number, chosen);
    } else {
        lexer_error(&expander->lexer, expander->keyword,
                    "the values of one 'vary' cannot depend on another");
    }
    if (expander->request->family) {
        array_push(expander->request->family, values);
    } else {
        string_array_finish(&values);
    }
}

static void run_vary(Expander *expander) {
    Lexer *lexer = &expander->lexer;
    uint32_t number = read_declaration(expander, true);
    Sequence sequence = {0};
    if (peek_word(lexer, &IN_WORDS)) {
        lexer_take(lexer);
    }
    sequence_read(&sequence, lexer);
    Variable *variable = &expander->variables.list.items[number];
    expander->source->expansion->is_family = true;
    if (expander->loops > 0) {
        lexer_error(lexer, expander->keyword, "'vary' cannot stand in a loop");
    } else if (!variable->fixed &&
               (double)sequence.count * (double)expander->family_size > MAX_FAMILY) {
        lexer_error(lexer, expander->keyword, "the family has more images than the limit of %d",
                    MAX_FAMILY);
    } else if (!variable->fixed && !lexer->failed) {
        expander->family_size *= sequence.count;
        choose_member(expander, number, &sequence);
    }
    sequence_finish(&sequence);
}

static void run_lines(Expander *expander, uint32_t file, size_t first, size_t end);

// Takes the statement's line off the text. False after an error.
static bool may_nest(Expander *expander) {
    if (expander->nesting == MAX_NESTING) {
        lexer_error(&expander->lexer, expander->keyword,
                    "loops and includes are nested deeper than the limit of %d", MAX_NESTING);
    }
    if (!expander->lexer.failed) {
        retract_line(expander->source, expander->line_start);
    }
    return !expander->lexer.failed;
}

static void run_for(Expander *expander, uint32_t file, size_t place) {
    Lexer *lexer = &expander->lexer;
    size_t end = expander->listings.items[file].lines.items[place].end;
    uint32_t number = read_variable_name(expander);
    Sequence sequence = {0};
    if (!peek_word(lexer, &IN_WORDS)) {
        lexer_error(lexer, lexer->token, "'in' is due here: for NAME in VALUES");
    }
    lexer_take(lexer);
    sequence_read(&sequence, lexer);
    if (end == 0) {
        lexer_error(lexer, expander->keyword, "this 'for' has no 'end'");
    } else if ((double)sequence.count * (double)(end - place) >
               (double)(MAX_STEPS - MIN(expander->steps, MAX_STEPS))) {
        lexer_error(lexer, expander->keyword,
                    "this loop takes the scene past the limit of %d lines", MAX_STEPS);
    }
    Variable outer = expander->variables.list.items[number];
    expander->variables.list.items[number] = (Variable){0};
    uint32_t scope = expander->scope;
    Buffer value = {0};
    expander->loops++;
    for (size_t i = 0, count = may_nest(expander) ? sequence.count : 0; i < count && !lexer->failed;
         i++) {
        buffer_truncate(&value, 0);
        sequence_append_value(&sequence, i, &value);
        enter_value(expander, number, value.data);
        expander->steps++;
        run_lines(expander, file, place + 1, end);
        expander->scope = scope;
    }
    expander->loops--;
    buffer_finish(&expander->variables.list.items[number].words);
    expander->variables.list.items[number] = outer;
    buffer_finish(&value);
    sequence_finish(&sequence);
}

// Takes over `path`. NO_INDEX after an error.
static uint32_t load_file(Expander *expander, char *path, Token token) {
    Source loaded = {0};
    Diagnostics problems = {0};
    Buffer contents = {0};
    Buffer why = {0};
    uint32_t file = interner_find(&expander->paths, path, strlen(path));
    if (file == NO_INDEX && file_read_regular(path, &contents, &why) &&
        source_init(&loaded, path, &contents, &problems)) {
        file = interner_add(&expander->paths, path, strlen(path));
        expander->bytes += loaded.text.size;
        add_file(expander, (WrittenFile){string_copy(path), path_folder(path), loaded.text,
                                         .is_included = true});
        loaded.text = (Buffer){0};
    } else if (file == NO_INDEX) {
        lexer_error(&expander->lexer, token, "cannot include '%s': %s", path,
                    problems.list.count > 0 ? problems.list.items[0].message : buffer_text(&why));
        hint_nearest_file(path, expander->lexer.diagnostics);
    }
    buffer_finish(&why);
    buffer_finish(&contents);
    diagnostics_finish(&problems);
    source_finish(&loaded);
    free(path);
    return file;
}

static void run_file(Expander *expander, uint32_t file) {
    expander->listings.items[file].being_read = true;
    run_lines(expander, file, 0, expander->listings.items[file].lines.count);
    expander->listings.items[file].being_read = false;
}

static void run_include(Expander *expander, uint32_t from, uint32_t line) {
    Lexer *lexer = &expander->lexer;
    const Expansion *expansion = expander->source->expansion;
    Token token = read_text(lexer, "the file's path");
    read_end(lexer, "include");
    uint32_t file =
        lexer->failed
            ? NO_INDEX
            : load_file(expander, resolve_path(expansion->files.items[from].folder, token), token);
    for (size_t i = 0; file != NO_INDEX && i < expander->listings.count; i++) {
        if (expander->listings.items[i].being_read &&
            file_is_same(expansion->files.items[i].name, expansion->files.items[file].name)) {
            lexer_error(lexer, token, "'%s' includes itself: this is a cycle",
                        expansion->files.items[i].name);
        }
    }
    if (may_nest(expander) && file != NO_INDEX) {
        uint32_t outer = expander->scope;
        const char *name = expansion->files.items[from].name;
        char *number = string_printf("%u", line);
        enter_scope(expander, name, strlen(name), number, true);
        free(number);
        run_file(expander, file);
        expander->scope = outer;
    }
}

static void run_lines(Expander *expander, uint32_t file, size_t first, size_t end) {
    expander->nesting++;
    for (size_t place = first; place < end && !expander->lexer.failed; place++) {
        Written line = expander->listings.items[file].lines.items[place];
        add_line(expander, file, line);
        if (line.kind == PLAIN || line.kind >= CANVAS || expander->lexer.failed) {
            continue;
        }
        open_line(expander);
        if (line.kind == FOR) {
            run_for(expander, file, place);
            place = line.end;
        } else if (line.kind == INCLUDE) {
            run_include(expander, file, line.number);
        } else {
            (line.kind == LET ? run_let : run_vary)(expander);
            retract_line(expander->source, expander->line_start);
        }
    }
    expander->nesting--;
}

static void apply_options(Expander *expander, const Overrides *overrides) {
    for (size_t i = 0; i < overrides->sets.count; i++) {
        const char *set = overrides->sets.items[i];
        size_t length = variable_name_length(set);
        uint32_t number = variables_add(&expander->variables, set, length);
        assign(expander, number, set + length + 1, strlen(set + length + 1));
        expander->variables.list.items[number].fixed = true;
    }
    WrittenFile file = {
        .name = string_copy("--with"), .folder = string_copy(""), .is_option = true};
    buffer_extend(&file.text, 0);
    for (size_t i = 0; i < overrides->lines.count; i++) {
        buffer_printf(&file.text, "%s\n", overrides->lines.items[i]);
    }
    interner_add(&expander->paths, "\n", 1); // so that files and paths keep the same numbers
    add_file(expander, file);
    run_file(expander, 1);
}

static void warn_of_unread(const Expander *expander, const Variable *variable, const char *name,
                           int size, Diagnostics *diagnostics) {
    const WrittenFile *file = &expander->source->expansion->files.items[variable->file];
    if (file->is_included) { // which other scenes may share
        return;
    }
    const char *line = file->text.data + variable->offset;
    size_t indent = strspn(line, " \t");
    source_report(&(Source){.name = file->name, .text = file->text}, diagnostics, STATUS_OK,
                  (Span){variable->line, variable->offset + (uint32_t)indent,
                         (uint32_t)strcspn(line + indent, " \t\n")},
                  "nothing uses the variable '%.*s'%s", size, name,
                  variable->varies ? ", so all the images are the same" : "");
    if (size == 4 && strncmp(name, "time", 4) == 0) {
        diagnostics_hint(diagnostics, "to make it the scene's time, add a line: time $time");
    } else {
        diagnostics_hint(diagnostics, "write $%.*s where its value belongs", size, name);
    }
}

static void finish(Expander *expander, Diagnostics *diagnostics) {
    for (size_t i = 0; !expander->lexer.failed && i < expander->variables.list.count; i++) {
        size_t size;
        const char *name = interner_key(&expander->variables.names, i, &size);
        const Variable *variable = &expander->variables.list.items[i];
        if (variable->line > 0 && !variable->is_read) {
            warn_of_unread(expander, variable, name, (int)size, diagnostics);
        } else if (variable->fixed && !variable->mentioned) {
            diagnostics_warning(diagnostics, expander->source->name,
                                "--set changes nothing here: the scene has no variable '%.*s'",
                                (int)size, name);
            diagnostics_hint(diagnostics, "it replaces a 'let' or a 'vary'; for a shader, write "
                                          "--with 'uniform NAME VALUE'");
        }
    }
    for (size_t i = 0; i < expander->listings.count; i++) {
        array_finish(&expander->listings.items[i].lines);
    }
    array_finish(&expander->listings);
    interner_finish(&expander->paths);
    variables_finish(&expander->variables);
}

bool source_expand(Source *source, const ExpandRequest *request, Diagnostics *diagnostics) {
    const Overrides *overrides = request->overrides;
    bool has_options = overrides && overrides->sets.count + overrides->lines.count > 0;
    if (!has_options && !needs_expanding(source)) {
        return true;
    }
    Expander expander = {.source = source, .request = request, .family_size = 1};
    source->expansion = memory_zeroed(1, sizeof *source->expansion);
    lexer_init(&expander.lexer, source, diagnostics);
    interner_add(&expander.paths, request->path, strlen(request->path));
    add_file(&expander, (WrittenFile){.name = string_copy(source->name),
                                      .folder = path_folder(request->path),
                                      .text = source->text});
    source->text = (Buffer){0};
    if (has_options) {
        apply_options(&expander, overrides);
    }
    run_file(&expander, 0);
    finish(&expander, diagnostics);
    return !expander.lexer.failed;
}
