// The quick way to read the numbers that files mostly hold.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// False for anything but digits with a minus sign and a point, which is then strtod()'s job.
// Up to 15 digits and their power of ten are both exact, so one division rounds correctly.
static inline bool decimal_parse_short(const char *text, size_t size, double *value) {
    enum { EXACT_DIGITS = 15 };
    static const double powers[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    bool negative = text[0] == '-';
    int64_t digits = 0;
    int count = 0;
    int before_point = -1;
    for (size_t i = negative; i < size; i++) {
        char character = text[i];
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
