// Splits a scene's text into lines and tokens. Only the first error on a line is reported, so a
// statement can be read straight through and `failed` looked at once.
#pragma once

#include "scene/source.h"

typedef enum {
    TOKEN_END,
    TOKEN_WORD,
    TOKEN_QUOTED,
    TOKEN_HASH,    // a colour where one is due, else the start of a comment
    TOKEN_SLASHES, // a path where one is due, else the start of a comment
    TOKEN_MARK,    // in a call: a bracket, a slash or a semicolon
    TOKEN_UNCLOSED_QUOTE,
    TOKEN_COMMA_NUMBER,
} TokenKind;

typedef struct {
    TokenKind kind;
    const char *text; // without its quotes
    size_t size;
} Token;

typedef struct {
    const Source *source;
    Diagnostics *diagnostics;
    const char *line_start, *line_end, *cursor;
    uint32_t line;
    Token token; // the next one, not yet taken
    bool failed;
    bool in_call;
} Lexer;

// For printf's "%.*s"; a long token is cut short.
#define TOKEN_TEXT(token) (int)MIN((token).size, 80), (token).text

void lexer_init(Lexer *lexer, const Source *source, Diagnostics *diagnostics);
// Moves to the first token of the next line. False after the last line.
bool lexer_next_line(Lexer *lexer);
// Makes the next line the one at `offset`, and gives it this number.
void lexer_seek(Lexer *lexer, size_t offset, uint32_t line);
// Reads the next token again, as part of a call such as rgb(1,2,3) or not. In a call, marks are
// tokens and every comma separates.
void lexer_set_in_call(Lexer *lexer, bool in_call);
// Takes the next token if it is this mark.
bool lexer_take_mark(Lexer *lexer, char mark);
// Returns the next token and moves past it.
Token lexer_take(Lexer *lexer);
// True at the line's end or comment, and after an error.
bool lexer_at_end(const Lexer *lexer);

Span lexer_span(const Lexer *lexer, Token token);
// True when this is the line's first error, so that hints may follow.
PRINTF_LIKE(3) bool lexer_error(Lexer *lexer, Token token, const char *format, ...);
// Reports the next token if it is malformed in itself, and says whether it did.
bool lexer_reject_malformed(Lexer *lexer);

// The ASCII space, hyphen or quote that a typographic character stands for, or 0.
char ascii_look_alike(uint32_t code);
// Writes those as ASCII wherever they are read so, for a reader that knows only ASCII.
void fold_look_alikes(Buffer *text);
// Copies the token in lower case with look-alikes replaced. False when it does not fit.
bool token_plain(Token token, char *out, size_t capacity);
