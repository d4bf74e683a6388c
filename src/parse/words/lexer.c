#include "parse/words/lexer.h"

#include <string.h>

#include "base/utf8.h"

char ascii_look_alike(uint32_t code) {
    if (code == 0xA0 || (code >= 0x2000 && code <= 0x200B) || code == 0x202F || code == 0x3000 ||
        code == 0xFEFF) {
        return ' ';
    }
    if (code == 0x2212 || (code >= 0x2010 && code <= 0x2013)) {
        return '-';
    }
    return code >= 0x201C && code <= 0x201F ? '"' : '\0';
}

// The character at `at` as ASCII, or 0 when there is no such reading.
static inline char read_character(const char *at, const char *end, size_t *length) {
    *length = 1;
    if ((uint8_t)*at < 0x80) {
        return *at;
    }
    uint32_t code;
    size_t decoded = utf8_decode(at, end, &code);
    *length = MAX(decoded, 1);
    return ascii_look_alike(code);
}

static inline bool is_separator(char character) {
    // 0x1A ends a DOS text file.
    return character == ' ' || character == ',' || (character >= '\t' && character <= '\f') ||
           character == 0x1A;
}

static inline bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

void fold_look_alikes(Buffer *text) {
    const char *end = buffer_text(text) + text->size;
    size_t kept = 0;
    bool quoted = false;
    char last = ' ';
    for (size_t next = 0, length; next < text->size; next += length) {
        char plain = read_character(text->data + next, end, &length);
        bool starts_word = is_separator(last);
        // Elsewhere it may be part of a path.
        bool folds = plain == '"' ? quoted || starts_word
                                  : !quoted && (plain == ' ' ||
                                                (plain == '-' && (starts_word || last == '(')));
        quoted = plain != '\n' && quoted != (folds && plain == '"');
        last = plain;
        if (folds) {
            text->data[kept++] = plain;
        } else {
            memmove(text->data + kept, text->data + next, length);
            kept += length;
        }
    }
    buffer_truncate(text, kept);
}

static void scan_quoted(Lexer *lexer, const char *start) {
    size_t length = 0;
    const char *at = start;
    while (at < lexer->line_end && read_character(at, lexer->line_end, &length) != '"') {
        at += length;
    }
    bool closed = at < lexer->line_end;
    lexer->token =
        (Token){closed ? TOKEN_QUOTED : TOKEN_UNCLOSED_QUOTE, start, (size_t)(at - start)};
    lexer->cursor = closed ? at + length : at;
}

static void scan_word(Lexer *lexer, const char *start, char first, size_t length) {
    TokenKind kind = first == '#' ? TOKEN_HASH : TOKEN_WORD;
    bool numeric = is_digit(first) || first == '-' || first == '+' || first == '.';
    const char *at = start + length;
    for (; at < lexer->line_end; at += length) {
        char character = read_character(at, lexer->line_end, &length);
        if (character > ',') {
            continue;
        }
        if (character == ',' && numeric && is_digit(at[-1]) && is_digit(at[1])) {
            kind = TOKEN_COMMA_NUMBER;
        } else if (is_separator(character) || character == '#') {
            break;
        }
    }
    lexer->token = (Token){kind, start, (size_t)(at - start)};
    lexer->cursor = at;
}

static void scan_in_call(Lexer *lexer, const char *start) {
    static const char marks[] = "();/";
    const char *at = start;
    for (size_t length; at < lexer->line_end; at += length) {
        char character = read_character(at, lexer->line_end, &length);
        if (character && (is_separator(character) || strchr(marks, character))) {
            break;
        }
    }
    lexer->token = at > start ? (Token){TOKEN_WORD, start, (size_t)(at - start)}
                              : (Token){TOKEN_MARK, at++, 1};
    lexer->cursor = at;
}

static void scan(Lexer *lexer) {
    size_t length;
    for (const char *at = lexer->cursor; at < lexer->line_end; at += length) {
        char character = read_character(at, lexer->line_end, &length);
        if (character == '"') {
            scan_quoted(lexer, at + length);
            return;
        }
        if (!is_separator(character)) {
            bool slashes = character == '/' && at[1] == '/';
            if (lexer->in_call && character != '#' && !slashes) {
                scan_in_call(lexer, at);
                return;
            }
            scan_word(lexer, at, character, length);
            lexer->token.kind = slashes ? TOKEN_SLASHES : lexer->token.kind;
            return;
        }
    }
    lexer->token = (Token){TOKEN_END, lexer->line_end, 0};
}

void lexer_init(Lexer *lexer, const Source *source, Diagnostics *diagnostics) {
    *lexer = (Lexer){.source = source, .diagnostics = diagnostics};
}

bool lexer_next_line(Lexer *lexer) {
    const char *text = buffer_text(&lexer->source->text);
    if (lexer->line_end == text + lexer->source->text.size) {
        return false;
    }
    lexer->cursor = lexer->line_start = lexer->line_end ? lexer->line_end + 1 : text;
    lexer->line_end = strchrnul(lexer->line_start, '\n');
    lexer->line++;
    lexer->failed = lexer->in_call = false;
    scan(lexer);
    return true;
}

void lexer_seek(Lexer *lexer, size_t offset, uint32_t line) {
    lexer->line_end = offset > 0 ? lexer->source->text.data + offset - 1 : NULL;
    lexer->line = line - 1;
}

void lexer_set_in_call(Lexer *lexer, bool in_call) {
    Token token = lexer->token;
    lexer->in_call = in_call;
    if (token.kind != TOKEN_QUOTED && token.kind != TOKEN_UNCLOSED_QUOTE) {
        lexer->cursor = token.text;
        scan(lexer);
    }
}

bool lexer_take_mark(Lexer *lexer, char mark) {
    bool found = lexer->token.kind == TOKEN_MARK && lexer->token.text[0] == mark;
    if (found) {
        scan(lexer);
    }
    return found;
}

Token lexer_take(Lexer *lexer) {
    Token token = lexer->token;
    scan(lexer);
    return token;
}

bool lexer_at_end(const Lexer *lexer) {
    return lexer->failed || lexer->token.kind == TOKEN_END || lexer->token.kind == TOKEN_HASH ||
           lexer->token.kind == TOKEN_SLASHES;
}

Span lexer_span(const Lexer *lexer, Token token) {
    return (Span){lexer->line, (uint32_t)(token.text - buffer_text(&lexer->source->text)),
                  (uint32_t)token.size};
}

bool lexer_error(Lexer *lexer, Token token, const char *format, ...) {
    if (lexer->failed) {
        return false;
    }
    lexer->failed = true;
    va_list arguments;
    va_start(arguments, format);
    source_vreport(lexer->source, lexer->diagnostics, STATUS_BAD_INPUT, lexer_span(lexer, token),
                   format, arguments);
    va_end(arguments);
    return true;
}

static void hint_both_meanings(Diagnostics *diagnostics, Token token) {
    char *separate = string_printf("%.*s", TOKEN_TEXT(token));
    char *decimal = string_copy(strchr(separate, '.') ? "0,5" : separate);
    for (char *comma = strchr(separate, ','); comma; comma = strchr(comma, ',')) {
        *comma = ' ';
    }
    char *point = strchr(decimal, ',');
    if (point) {
        *point = '.';
        *strchrnul(point, ',') = '\0';
    }
    diagnostics_hint(diagnostics, "write '%s' for separate numbers, or '%s' for a decimal point",
                     separate, decimal);
    free(decimal);
    free(separate);
}

bool lexer_reject_malformed(Lexer *lexer) {
    Token token = lexer->token;
    if (token.kind == TOKEN_UNCLOSED_QUOTE) {
        lexer_error(lexer, token, "the closing quote is missing");
        return true;
    }
    const char *problem = source_problem_at(lexer->source, lexer_span(lexer, token));
    if (problem) {
        lexer_error(lexer, token, "%s", problem);
        return true;
    }
    if (token.kind != TOKEN_COMMA_NUMBER) {
        return false;
    }
    if (lexer_error(lexer, token, "the comma in '%.*s' is ambiguous", TOKEN_TEXT(token))) {
        hint_both_meanings(lexer->diagnostics, token);
    }
    return true;
}

bool token_plain(Token token, char *out, size_t capacity) {
    const char *end = token.text + token.size;
    size_t size = 0;
    if (token.size >= capacity) {
        return false;
    }
    for (const char *at = token.text; at < end;) {
        size_t length;
        char character = read_character(at, end, &length);
        if (character) {
            out[size++] =
                (char)(character >= 'A' && character <= 'Z' ? character | 0x20 : character);
        } else {
            memcpy(out + size, at, length);
            size += length;
        }
        at += length;
    }
    out[size] = '\0';
    return true;
}
