#include "glsl/tokens.h"

#include <ctype.h>

bool glsl_is_one_of(const GlslToken *token, const char *words) {
    const char *end = words + strlen(words);
    for (const char *at = words;
         token->size > 0 && (at = memmem(at, (size_t)(end - at), token->text, token->size)); at++) {
        if (at > words && at[-1] == ' ' && at[token->size] == ' ') {
            return true;
        }
    }
    return false;
}

// The length of the white space or comment that starts here, but for a line's end; or 0.
static size_t blank_length(const char *at) {
    if (at[0] == '/' && at[1] == '/') {
        return strcspn(at, "\n");
    }
    if (at[0] == '/' && at[1] == '*' && strstr(at + 2, "*/")) {
        return (size_t)(strstr(at + 2, "*/") + 2 - at);
    }
    if (strncmp(at, "\xEF\xBB\xBF", 3) == 0) { // of a file that was joined to another
        return 3;
    }
    if (strncmp(at, "\xC2\xA0", 2) == 0) {
        return 2;
    }
    return *at != '\n' && (isspace((uint8_t)*at) || *at == 0x1A);
}

static bool is_in_word(char character) {
    return isalnum((uint8_t)character) || character == '_';
}

static size_t number_length(const char *at) {
    bool is_hex = at[0] == '0' && (at[1] | 0x20) == 'x';
    size_t size = 1;
    while (is_in_word(at[size]) || at[size] == '.' ||
           (!is_hex && (at[size] == '+' || at[size] == '-') && (at[size - 1] | 0x20) == 'e')) {
        size++;
    }
    return size;
}

static size_t mark_length(const char *at) {
    if (strncmp(at, "/*", 2) == 0) {
        return strlen(at); // a comment with no end
    }
    size_t size = (uint8_t)*at < 0x80 ? 3 : 1;
    while (
        size > 1 &&
        (strnlen(at, size) < size ||
         !glsl_is_one_of(&(GlslToken){.text = at, .size = (uint32_t)size},
                         " <<= >>= ++ -- << >> <= >= == != && || ^^ += -= *= /= %= &= |= ^= ## ") ||
         memchr(at, ' ', size))) {
        size--;
    }
    while (((uint8_t)at[size] & 0xC0) == 0x80) {
        size++;
    }
    return size;
}

static GlslKind measure(const char *at, size_t *size) {
    if (isdigit((uint8_t)at[0]) || (at[0] == '.' && isdigit((uint8_t)at[1]))) {
        *size = number_length(at);
        return GLSL_NUMBER;
    }
    if (is_in_word(*at)) {
        for (*size = 1; is_in_word(at[*size]);) {
            ++*size;
        }
        return GLSL_WORD;
    }
    if (*at == '"' && at[ *size = 1 + strcspn(at + 1, "\"\n")] == '"') {
        ++*size;
        return GLSL_STRING;
    }
    *size = mark_length(at);
    return GLSL_MARK;
}

void glsl_split(const char *text, uint32_t file, GlslTokens *tokens) {
    GlslToken next = {.starts_line = true};
    size_t size;
    for (const char *at = text; *at; at += size) {
        size = blank_length(at);
        if (size > 0 || *at == '\n') {
            next.starts_line |= size == 0;
            next.after_space = true;
            size = MAX(size, 1);
            continue;
        }
        next.kind = (uint8_t)measure(at, &size);
        next.text = at;
        next.size = (uint32_t)size;
        next.place = (GlslPlace){file, (uint32_t)(at - text), next.size};
        array_push(tokens, next);
        next = (GlslToken){0};
    }
}

void glsl_split_at(const char *text, GlslPlace place, GlslTokens *tokens) {
    size_t first = tokens->count;
    glsl_split(text, 0, tokens);
    for (size_t i = first; i < tokens->count; i++) {
        tokens->items[i].place = place;
    }
}

void glsl_split_made(GlslSources *sources, char *text, GlslPlace place, GlslTokens *tokens) {
    array_push(&sources->made, text);
    glsl_split_at(text, place, tokens);
}

void glsl_split_file(GlslSources *sources, uint32_t file, GlslTokens *tokens) {
    const char *text = buffer_text(&sources->files.items[file].text);
    IndexArray joints = {0}; // in the joined text
    Buffer joined = {0};
    for (const char *joint; (joint = strstr(text, "\\\n")); text = joint + 2) {
        buffer_append(&joined, text, (size_t)(joint - text));
        array_push(&joints, (uint32_t)joined.size);
    }
    if (joints.count > 0) {
        buffer_append_text(&joined, text);
        array_push(&sources->made, buffer_release(&joined));
        text = sources->made.items[sources->made.count - 1];
    }
    glsl_split(text, file, tokens);
    for (size_t i = 0, passed = 0; i < tokens->count; i++) {
        GlslPlace *place = &tokens->items[i].place;
        while (passed < joints.count && joints.items[passed] <= place->offset) {
            passed++;
        }
        place->offset += 2 * (uint32_t)passed;
    }
    array_finish(&joints);
}

uint32_t glsl_line_of(const GlslSources *sources, GlslPlace place) {
    const char *text = buffer_text(&sources->files.items[place.file].text);
    uint32_t line = 1;
    for (const char *at = text; (at = memchr(at, '\n', (size_t)(text + place.offset - at))); at++) {
        line++;
    }
    return line;
}

__attribute__((format(printf, 5, 0))) static void report(const GlslSources *sources,
                                                         Diagnostics *diagnostics, Status status,
                                                         GlslPlace place, const char *format,
                                                         va_list arguments) {
    const GlslFile *file = &sources->files.items[place.file];
    const char *text = buffer_text(&file->text);
    const char *previous_end = memrchr(text, '\n', place.offset);
    const char *line = previous_end ? previous_end + 1 : text;
    diagnostics_add(diagnostics, status,
                    (Place){.file = file->path,
                            .line = glsl_line_of(sources, place),
                            .line_text = line,
                            .line_size = strcspn(line, "\n"),
                            .offset = (size_t)(text + place.offset - line),
                            .length = place.length},
                    format, arguments);
    for (; file > sources->files.items && !file->is_prelude;
         file = &sources->files.items[file->included_at.file]) {
        diagnostics_hint(diagnostics, "included from %s:%u",
                         sources->files.items[file->included_at.file].path,
                         glsl_line_of(sources, file->included_at));
    }
}

void glsl_warning(const GlslSources *sources, Diagnostics *diagnostics, GlslPlace place,
                  const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(sources, diagnostics, STATUS_OK, place, format, arguments);
    va_end(arguments);
}

bool glsl_error(const GlslSources *sources, Diagnostics *diagnostics, GlslPlace place,
                const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(sources, diagnostics, STATUS_BAD_INPUT, place, format, arguments);
    va_end(arguments);
    return false;
}

void glsl_sources_finish(GlslSources *sources) {
    for (size_t i = 0; i < sources->files.count; i++) {
        free(sources->files.items[i].path);
        buffer_finish(&sources->files.items[i].text);
    }
    array_finish(&sources->files);
    string_array_finish(&sources->made);
}
