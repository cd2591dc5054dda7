#include "number.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Fortran drops the letter from an exponent of three digits, as in 0.15-100. */
static bool starts_bare_exponent(const char *text, size_t length, size_t i)
{
    return (text[i] == '-' || text[i] == '+') && i > 2 && i + 4 == length &&
           isdigit((unsigned char)text[i - 1]) && (text[1] == '.' || text[2] == '.');
}

number_status number_parse(const char *text, size_t length, double *value)
{
    static const char typeset_minus[3] = {'\xE2', '\x88', '\x92'};
    char plain[512], *end;
    size_t size = 0;
    if (length == 0 || length + 2 > sizeof plain || isspace((unsigned char)*text))
        return NUMBER_INVALID;
    for (size_t i = 0; i < length; i++) {
        char c = text[i];
        if (c == 'x' || c == 'X') /* strtod would read hexadecimal */
            return NUMBER_INVALID;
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
        return NUMBER_INVALID;
    return isfinite(*value) ? NUMBER_OK : NUMBER_NOT_FINITE;
}

const char *number_problem(number_status status)
{
    return status == NUMBER_NOT_FINITE ? "is not a finite number" : "is not a number";
}

const char *number_format(double value, char text[NUMBER_SIZE])
{
    for (int digits = 15; digits <= 17; digits++) {
        (void)snprintf(text, NUMBER_SIZE, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    return text;
}
