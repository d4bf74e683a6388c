#include "parse/expand/substitute.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "scene/scene.h"

typedef struct {
    Source *source;
    Variables *variables;
    const char *file; // its text
    const char *copied, *at;
    size_t start; // of the line in the source's text
    bool quoted;
    int texts_due; // words to come that are names or paths
    bool keeps_quotes, is_model;
} Line;

// Copies what lies before `line->at`, and starts an edit of what runs from there to `end`.
static Edit *begin_edit(Line *line, const char *end) {
    Buffer *text = &line->source->text;
    buffer_append(text, line->copied, (size_t)(line->at - line->copied));
    Edit *edit = array_extend(&line->source->expansion->edits, 1);
    *edit = (Edit){(uint32_t)text->size, 0, (uint32_t)(line->at - line->file),
                   (uint32_t)(end - line->at), 0};
    line->copied = line->at = end;
    return edit;
}

static bool replace_variable(Line *line) {
    const char *end = line->at;
    const Variable *variable = variables_read_use(line->variables, &end);
    if (!variable) {
        return false;
    }
    const char *words = buffer_text(&variable->words);
    size_t size = variable->words.size;
    // Quotes hold a value together where it is a path or is passed on. Elsewhere it is its words.
    bool stands_alone =
        isspace((uint8_t)line->at[-(line->at > line->file)]) && (uint8_t)*end <= ' ';
    if (size >= 2 && words[0] == '"' && strchr(words + 1, '"') == words + size - 1 &&
        (line->quoted || !stands_alone || !(line->texts_due > 0 || line->keeps_quotes))) {
        words++;
        size -= 2;
    }
    begin_edit(line, end)->size = (uint32_t)size;
    buffer_append(&line->source->text, words, size);
    return true;
}

static void replace_expression(Line *line) {
    Buffer *text = &line->source->text;
    const char *start = line->at;
    const char *end = start;
    Buffer why = {0};
    double value;
    bool ok = expression_evaluate(line->variables, &end, &value, &why);
    Edit *edit = begin_edit(line, ok ? end : start + strcspn(start, "\n"));
    if (ok) {
        append_number(text, value);
    } else {
        Buffer *notes = &line->source->expansion->notes;
        edit->problem = (uint32_t)notes->size + 1;
        buffer_append(notes, buffer_text(&why), why.size + 1);
        buffer_finish(&why);
        buffer_append(text, start, edit->written_size);
    }
    edit->size = (uint32_t)text->size - edit->offset;
}

static bool is_separator(char character) {
    return (uint8_t)character <= ' ' || character == ',';
}

// `words` has a space after each.
static bool is_one_of(const char *word, size_t size, const char *words) {
    for (; *words; words = strchr(words, ' ') + 1) {
        if (words[0] == (word[0] | 0x20) && strncasecmp(words, word, size) == 0 &&
            words[size] == ' ') {
            return true;
        }
    }
    return false;
}

static void scan_word(Line *line) {
    const char *start = line->at;
    while (*line->at && *line->at != '\n' && (line->quoted || !is_separator(*line->at)) &&
           line->source->text.size - line->start <= MAX_LINE_SIZE) {
        // An expression may be a word, an end of a range, or the first argument of a call.
        bool may_compute = !line->quoted && line->texts_due == 0 &&
                           (line->at == start || line->at[-1] == '(' ||
                            (line->at > start + 1 && line->at[-1] == '.' && line->at[-2] == '.'));
        if (*line->at == '#' && !line->quoted && line->at > start) {
            return;
        }
        if (may_compute && expression_starts(line->at)) {
            replace_expression(line);
        } else if (*line->at != '$' || !replace_variable(line)) {
            line->quoted ^= *line->at == '"' && (line->quoted || line->at == start);
            line->at++;
        }
    }
}

static bool starts_comment(const Line *line) {
    const char *at = line->at;
    return (at[0] == '#' && !isxdigit((uint8_t)at[1]) && at[1] != '$') ||
           (at[0] == '/' && at[1] == '/' && line->texts_due == 0);
}

// What the word that was just read makes of the next ones.
static void look_ahead(Line *line, const char *word, bool first) {
    size_t size = (size_t)(line->at - word);
    if (line->texts_due > 0) {
        line->texts_due--;
    } else if ((first && is_one_of(word, size, "shader uniform input ")) ||
               (line->is_model && is_one_of(word, size, "variant animation ")) ||
               is_one_of(word, size,
                         "texture gl_texture src1-texture src1_texture name mask model include "
                         "canvas rgb rgba ")) {
        line->texts_due = first && is_one_of(word, size, "texture gl_texture ") ? 2 : 1;
    } else if (size > 2 && strncasecmp(word, "gl", 2) == 0 && word[2] != '_' && word[2] != '-' &&
               !memchr(word, '(', size)) {
        line->texts_due = 1; // a call with a space before its bracket
    }
    line->is_model |= first && is_one_of(word, size, "model ");
    line->keeps_quotes |= first && is_one_of(word, size, "let for vary environment ");
}

void substitute_line(Source *source, Variables *variables, LineOrigin origin) {
    Expansion *expansion = source->expansion;
    const char *file = expansion->files.items[origin.file].text.data;
    Line line = {source,
                 variables,
                 file,
                 file + origin.offset,
                 file + origin.offset,
                 .start = source->text.size};
    origin.first_edit = (uint32_t)expansion->edits.count;
    array_push(&expansion->origins, origin);
    for (bool first = true;; first = false) {
        while (*line.at && *line.at != '\n' && is_separator(*line.at)) {
            line.at++;
        }
        const char *word = line.at;
        if (!starts_comment(&line)) {
            scan_word(&line);
        }
        if (line.at == word) {
            break;
        }
        look_ahead(&line, word, first);
    }
    buffer_append(&source->text, line.copied, strcspn(line.copied, "\n"));
    buffer_append_text(&source->text, "\n");
}

void retract_line(Source *source, size_t start) {
    Expansion *expansion = source->expansion;
    expansion->edits.count = expansion->origins.items[--expansion->origins.count].first_edit;
    buffer_truncate(&source->text, start);
}
