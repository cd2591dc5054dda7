#include "number.h"

#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

const char NOT_A_NUMBER[] = "is not a number", NOT_FINITE[] = "is not a finite number";

/* Fortran drops the letter from an exponent of three digits, as in 0.15-100. */
static bool starts_bare_exponent(const char *text, size_t length, size_t i)
{
    return (text[i] == '-' || text[i] == '+') && i > 2 && i + 4 == length &&
           isdigit((unsigned char)text[i - 1]) && (text[1] == '.' || text[2] == '.');
}

const char *number_parse(const char *text, size_t length, double *value)
{
    static const char typeset_minus[3] = {'\xE2', '\x88', '\x92'};
    char plain[512], *end;
    size_t size = 0;
    if (length == 0 || length + 2 > sizeof plain || isspace((unsigned char)*text))
        return NOT_A_NUMBER;
    for (size_t i = 0; i < length; i++) {
        char c = text[i];
        if (c == 'x' || c == 'X') /* strtod would read hexadecimal */
            return NOT_A_NUMBER;
        if (c == '`' && size) { /* Mathematica's mark of precision, as in 1.5`20.*^-6 */
            while (i + 1 < length && text[i + 1] && strchr("`.0123456789", text[i + 1]))
                i++;
            continue;
        }
        if (c == '*' && i + 1 < length && text[i + 1] == '^') {
            c = 'e';
            i++;
        }
        if (starts_bare_exponent(text, length, i))
            plain[size++] = 'e';
        if (i + 3 <= length && memcmp(text + i, typeset_minus, 3) == 0) {
            c = '-';
            i += 2;
        }
        plain[size++] = (char)(c == ',' ? '.' : c == 'd' || c == 'D' ? 'e' : c);
    }
    plain[size] = '\0';
    *value = strtod(plain, &end);
    if (!size || end != plain + size)
        return NOT_A_NUMBER;
    return isfinite(*value) ? NULL : NOT_FINITE;
}
