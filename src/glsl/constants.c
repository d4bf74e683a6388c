#include "glsl/constants.h"

enum { DEEPEST = 200 };

typedef struct {
    const GlslToken *at, *end;
    const GlslConstants *constants;
    int depth;
    bool failed;
} Reading;

// From the loosest on.
static const char *const LEVELS[] = {" || ",    " && ",        " | ",     " ^ ",   " & ",
                                     " == != ", " < > <= >= ", " << >> ", " + - ", " * / % "};

static bool take(Reading *reading, const char *marks, const GlslToken **taken) {
    *taken = reading->at;
    bool found =
        !reading->failed && reading->at < reading->end && glsl_is_one_of(reading->at, marks);
    reading->at += found;
    return found;
}

static int64_t read_level(Reading *reading, size_t level);

static int64_t read_atom(Reading *reading) {
    const GlslToken *token = reading->at++;
    if (token->kind == GLSL_NUMBER) {
        char *end;
        int64_t value = (int32_t)strtoull(token->text, &end, 0);
        reading->failed |= end + ((*end | 0x20) == 'u') != token->text + token->size;
        return value;
    }
    const GlslConstants *constants = reading->constants;
    uint32_t known = constants ? interner_find(&constants->names, token->text, token->size) : 0;
    reading->failed |= token->kind != GLSL_WORD || known == NO_INDEX;
    return constants && known != NO_INDEX ? constants->values.items[known] : 0;
}

static int64_t read_operand(Reading *reading) {
    const GlslToken *mark;
    int64_t value = 0;
    if (++reading->depth > DEEPEST || reading->at >= reading->end) {
        reading->failed = true;
    } else if (take(reading, " ( ", &mark)) {
        value = read_level(reading, 0);
        reading->failed |= !take(reading, " ) ", &mark);
    } else if (take(reading, " ! ~ ", &mark)) {
        value = glsl_is(mark, "!") ? !read_operand(reading) : ~read_operand(reading);
    } else if (take(reading, " + - ", &mark)) {
        value = read_operand(reading) * (glsl_is(mark, "-") ? -1 : 1);
    } else {
        value = read_atom(reading);
    }
    reading->depth--;
    return value;
}

static int64_t compare(const GlslToken *mark, int64_t a, int64_t b) {
    bool allows_equal = mark->size == 2 && mark->text[0] != '!';
    if (a == b) {
        return allows_equal;
    }
    return mark->text[0] == '!' || mark->text[0] == (a < b ? '<' : '>');
}

// Operands are 32 bits wide, so nothing overflows. Dividing by 0 gives 0, since it may stand behind
// a test that is false.
static int64_t apply(const GlslToken *mark, int64_t a, int64_t b) {
    if (glsl_is_one_of(mark, " == != < > <= >= ")) {
        return compare(mark, a, b);
    }
    switch (mark->text[0]) {
    case '|':
        return mark->size == 2 ? a || b : a | b;
    case '&':
        return mark->size == 2 ? a && b : a & b;
    case '^':
        return a ^ b;
    case '<':
        return (int64_t)((uint64_t)a << (b & 31));
    case '>':
        return a >> (b & 31);
    case '+':
        return a + b;
    case '-':
        return a - b;
    case '*':
        return a * b;
    case '/':
        return b != 0 ? a / b : 0;
    default:
        return b != 0 ? a % b : 0;
    }
}

static int64_t read_level(Reading *reading, size_t level) {
    if (level == COUNT_OF(LEVELS)) {
        return read_operand(reading);
    }
    int64_t value = read_level(reading, level + 1);
    for (const GlslToken *mark; take(reading, LEVELS[level], &mark);) {
        value = (int32_t)apply(mark, value, read_level(reading, level + 1));
    }
    return value;
}

bool glsl_evaluate(const GlslToken *tokens, size_t count, const GlslConstants *constants,
                   int64_t *value) {
    if (count == 0) {
        return false;
    }
    Reading reading = {.at = tokens, .end = tokens + count, .constants = constants};
    *value = read_level(&reading, 0);
    return !reading.failed && reading.at == reading.end;
}
