#include "parse/number.h"

#include <math.h>
#include <string.h>

enum { NUMBER_CAPACITY = 512, EXACT_DIGITS = 15 };

// Up to 15 digits and their power of ten are both exact, so one division rounds correctly.
static bool parse_short(Token token, double *value) {
    static const double powers[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    bool negative = token.text[0] == '-';
    int64_t digits = 0;
    int count = 0;
    int before_point = -1;
    for (size_t i = negative; i < token.size; i++) {
        char character = token.text[i];
        if (character >= '0' && character <= '9' && count < EXACT_DIGITS) {
            digits = digits * 10 + (character - '0');
            count++;
        } else if (character == '.' && before_point < 0) {
            before_point = count;
        } else {
            return false;
        }
    }
    *value =
        (double)(negative ? -digits : digits) / powers[before_point < 0 ? 0 : count - before_point];
    return count > 0;
}

static bool spells_not_finite(const char *plain) {
    plain += plain[0] == '-' || plain[0] == '+';
    return strcmp(plain, "nan") == 0 || strcmp(plain, "inf") == 0 || strcmp(plain, "infinity") == 0;
}

NumberResult number_parse(Token token, double *value) {
    if (parse_short(token, value)) {
        return NUMBER_OK;
    }
    char plain[NUMBER_CAPACITY];
    if (!token_plain(token, plain, sizeof plain)) {
        return NUMBER_MALFORMED;
    }
    if (spells_not_finite(plain)) {
        return NUMBER_NOT_FINITE;
    }
    // The program never calls setlocale(), so strtod() reads a point. It would also read hex.
    char *end;
    *value = strtod(plain, &end);
    if (end == plain || strchr(plain, 'x') || (*end != '\0' && strcmp(end, "f") != 0)) {
        return NUMBER_MALFORMED;
    }
    return isfinite(*value) ? NUMBER_OK : NUMBER_NOT_FINITE;
}

bool number_is_meant(Token token) {
    char plain[NUMBER_CAPACITY];
    if ((token.text[0] >= '0' && token.text[0] <= '9') || token.text[0] == '-') {
        return true;
    }
    return token.size > 0 && token_plain(token, plain, sizeof plain) &&
           (strchr("+-.", plain[0]) || spells_not_finite(plain));
}
