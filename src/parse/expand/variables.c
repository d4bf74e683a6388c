#include "parse/expand/variables.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/transform.h"
#include "parse/words/number.h"

enum { DEEPEST = 100 };

size_t variable_name_length(const char *text) {
    size_t length = 0;
    while (isalpha((uint8_t)text[length]) || text[length] == '_' ||
           (length > 0 && isdigit((uint8_t)text[length]))) {
        length++;
    }
    return length;
}

uint32_t variables_add(Variables *variables, const char *name, size_t length) {
    uint32_t number = interner_add(&variables->names, name, length);
    if (number == variables->list.count) {
        array_push(&variables->list, (Variable){0});
    }
    return number;
}

static Variable *find(Variables *variables, const char *name, size_t length) {
    uint32_t number = interner_find(&variables->names, name, length);
    if (number >= variables->list.count || !variables->list.items[number].declared) {
        return NULL;
    }
    variables->list.items[number].mentioned = variables->list.items[number].is_read = true;
    return &variables->list.items[number];
}

Variable *variables_read_use(Variables *variables, const char **at) {
    size_t braced = (*at)[1] == '{';
    const char *name = *at + 1 + braced;
    size_t length = variable_name_length(name);
    Variable *variable = !braced || name[length] == '}' ? find(variables, name, length) : NULL;
    *at = variable ? name + length + braced : *at;
    return variable;
}

void variables_finish(Variables *variables) {
    for (size_t i = 0; i < variables->list.count; i++) {
        buffer_finish(&variables->list.items[i].words);
    }
    array_finish(&variables->list);
    interner_finish(&variables->names);
}

// Loops run this for every step, and printf would be most of their time.
static void append_whole_number(Buffer *out, int value) {
    char text[sizeof "-2147483648"];
    size_t start = sizeof text;
    for (int rest = abs(value); rest > 0 || start == sizeof text; rest /= 10) {
        text[--start] = (char)('0' + rest % 10);
    }
    if (value < 0) {
        text[--start] = '-';
    }
    buffer_append(out, text + start, sizeof text - start);
}

void append_number(Buffer *out, double value) {
    if (fabs(value) < 1e9 && value == floor(value)) {
        append_whole_number(out, (int)value);
    } else {
        buffer_printf(out, "%.15g", value);
    }
}

typedef enum { SIN, COS, SQRT, FLOOR, MINIMUM, MAXIMUM, RANDOM, NO_FUNCTION } Function;

static const char *const FUNCTION_NAMES[] = {"sin", "cos", "sqrt", "floor", "min", "max", "random"};

static Function function_at(const char *text) {
    size_t length = variable_name_length(text);
    Function function = text[length] == '(' ? SIN : NO_FUNCTION;
    while (function < NO_FUNCTION && (strlen(FUNCTION_NAMES[function]) != length ||
                                      strncmp(FUNCTION_NAMES[function], text, length) != 0)) {
        function++;
    }
    return function;
}

bool expression_starts(const char *text) {
    return text[0] == '(' || function_at(text) != NO_FUNCTION;
}

typedef struct {
    Variables *variables;
    const char *at;
    int depth;
    Buffer *why;
} Reading;

PRINTF_LIKE(2) static double reject(Reading *reading, const char *format, ...) {
    if (reading->why->size == 0) {
        va_list arguments;
        va_start(arguments, format);
        buffer_vprintf(reading->why, format, arguments);
        va_end(arguments);
    }
    reading->at = "";
    return 0;
}

static char peek(Reading *reading) {
    reading->at += strspn(reading->at, " \t");
    return *reading->at;
}

static void close_bracket(Reading *reading) {
    char found = peek(reading);
    if (found == ')') {
        reading->at++;
    } else if (found == '\0' || found == '\n') {
        reject(reading, "a closing bracket is missing");
    } else {
        reject(reading, "an operator or ')' is due before '%.*s'",
               (int)strcspn(reading->at, " )\n"), reading->at);
    }
}

static double read_sum(Reading *reading, bool in_list);

// SplitMix64, from the count of numbers drawn so far.
static double next_random(Variables *variables) {
    uint64_t bits = ++variables->random_count * 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return (double)((bits ^ bits >> 31) >> 11) * 0x1p-53;
}

static double read_call(Reading *reading, Function function) {
    reading->at += strlen(FUNCTION_NAMES[function]) + 1;
    double first = read_sum(reading, function >= MINIMUM);
    double second = 0;
    if (function >= MINIMUM) {
        reading->at += peek(reading) == ',';
        second = peek(reading) == ')'
                     ? reject(reading, "%s takes two numbers", FUNCTION_NAMES[function])
                     : read_sum(reading, false);
    }
    close_bracket(reading);
    double sine;
    double cosine;
    switch (function) {
    case SIN:
    case COS:
        sine_and_cosine(isfinite(first) ? first : 0, &sine, &cosine);
        return function == SIN ? sine : cosine;
    case SQRT:
        return first >= 0 ? sqrt(first) : reject(reading, "%g has no square root", first);
    case FLOOR:
        return floor(first);
    case RANDOM:
        return first + (second - first) * next_random(reading->variables);
    default:
        return function == MINIMUM ? fmin(first, second) : fmax(first, second);
    }
}

static double read_variable(Reading *reading) {
    const char *start = reading->at;
    size_t length = variable_name_length(start);
    const Variable *variable = length > 0 ? find(reading->variables, start, length)
                                          : variables_read_use(reading->variables, &reading->at);
    reading->at += length;
    int shown = (int)strcspn(start, " +-*/%(),\n");
    double value = 0;
    if (!variable) {
        return reject(
            reading,
            start[shown] == '('
                ? "'%.*s' is not a function; there are sin, cos, sqrt, min, max, floor and random"
                : "no 'let', 'for' or 'vary' above declares '%.*s'",
            shown, start);
    }
    if (number_parse((Token){TOKEN_WORD, buffer_text(&variable->words), variable->words.size},
                     &value) != NUMBER_OK) {
        return reject(reading, "'%.*s' is '%.80s', which is not a number", shown, start,
                      buffer_text(&variable->words));
    }
    return value;
}

static double read_literal(Reading *reading) {
    const char *start = reading->at;
    const char *end = start + strspn(start, "0123456789.");
    size_t sign = (*end | 0x20) == 'e' && (end[1] == '-' || end[1] == '+');
    if ((*end | 0x20) == 'e' && isdigit((uint8_t)end[1 + sign])) {
        end += 1 + sign + strspn(end + 1 + sign, "0123456789");
    }
    double value = 0;
    reading->at = end + (*end == 'f');
    if (number_parse((Token){TOKEN_WORD, start, (size_t)(end - start)}, &value) != NUMBER_OK) {
        return reject(reading, "'%.*s' is not a finite number", (int)(end - start), start);
    }
    return value;
}

static double read_operand(Reading *reading) {
    char first = peek(reading);
    Function function = function_at(reading->at);
    double value;
    if (++reading->depth > DEEPEST) {
        value = reject(reading, "the expression is nested too deeply");
    } else if (first == '-' || first == '+') {
        reading->at++;
        value = read_operand(reading) * (first == '-' ? -1 : 1);
    } else if (first == '(') {
        reading->at++;
        value = read_sum(reading, false);
        close_bracket(reading);
    } else if (isdigit((uint8_t)first) || first == '.') {
        value = read_literal(reading);
    } else if (function != NO_FUNCTION) {
        value = read_call(reading, function);
    } else if (first == '$' || variable_name_length(reading->at) > 0) {
        value = read_variable(reading);
    } else {
        value = reject(reading, "a number is missing in the expression");
    }
    reading->depth--;
    return value;
}

static double read_product(Reading *reading) {
    double value = read_operand(reading);
    for (char sign; (sign = peek(reading)) && strchr("*/%", sign);) {
        reading->at++;
        double other = read_operand(reading);
        if (sign != '*' && other == 0) {
            return reject(reading, "the expression divides by zero");
        }
        double quotient = sign == '*' ? value * other : value / other;
        value = sign == '%' ? value - other * floor(quotient) : quotient;
    }
    return value;
}

static bool comma_follows(const char *at) {
    for (int depth = 0; *at && *at != '\n' && depth >= 0; at++) {
        depth += (*at == '(') - (*at == ')');
        if (*at == ',' && depth == 0) {
            return true;
        }
    }
    return false;
}

// In a list without commas, as in random(-2 -1), a sign that touches only what follows starts the
// next.
static double read_sum(Reading *reading, bool in_list) {
    double value = read_product(reading);
    for (char sign; (sign = peek(reading)) == '+' || sign == '-';) {
        if (in_list && isblank((uint8_t)reading->at[-1]) && !isblank((uint8_t)reading->at[1]) &&
            !comma_follows(reading->at)) {
            break;
        }
        in_list &= !isblank((uint8_t)reading->at[-1]) || isblank((uint8_t)reading->at[1]);
        reading->at++;
        value += read_product(reading) * (sign == '-' ? -1 : 1);
    }
    return value;
}

bool expression_evaluate(Variables *variables, const char **at, double *value, Buffer *why) {
    Reading reading = {variables, *at, 0, why};
    *value = read_operand(&reading);
    if (!isfinite(*value)) {
        reject(&reading, "the expression is not a finite number");
    }
    *at = why->size == 0 ? reading.at : *at;
    return why->size == 0;
}
