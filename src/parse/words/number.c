#include "parse/words/number.h"

#include <math.h>
#include <string.h>

#include "base/decimal.h"

enum { NUMBER_CAPACITY = 512 };

static bool spells_not_finite(const char *plain) {
    plain += plain[0] == '-' || plain[0] == '+';
    return strcmp(plain, "nan") == 0 || strcmp(plain, "inf") == 0 || strcmp(plain, "infinity") == 0;
}

NumberResult number_parse(Token token, double *value) {
    if (decimal_parse_short(token.text, token.size, value)) {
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
    char first = token.text[0];
    if ((first >= '0' && first <= '9') || first == '-' || first == '(' || first == '$') {
        return true;
    }
    // Most tokens are settled by their first letter.
    if (first == '.' || (first >= 'a' && first <= 'z' && first != 'i' && first != 'n')) {
        return first == '.' && token.size > 0;
    }
    return token.size > 0 && token_plain(token, plain, sizeof plain) &&
           (strchr("+-.", plain[0]) || spells_not_finite(plain));
}
