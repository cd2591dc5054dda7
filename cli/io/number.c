#include "number.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

number_status number_parse(const char *text, size_t length, double *value)
{
    char plain[512], *end;
    size_t size = 0;
    bool has_exponent = false;
    if (length == 0 || length + 2 > sizeof plain || isspace((unsigned char)*text))
        return NUMBER_INVALID;
    for (size_t i = 0; i < length; i++) {
        char c = text[i];
        if (c == 'x' || c == 'X')
            return NUMBER_INVALID;
        if (c == 'd' || c == 'D')
            c = 'e';
        /* Fortran drops the letter from an exponent of three digits. */
        if ((c == '-' || c == '+') && !has_exponent && i > 2 && i + 4 == length &&
            isdigit((unsigned char)text[i - 1]) && (text[1] == '.' || text[2] == '.'))
            plain[size++] = 'e';
        has_exponent |= c == 'e' || c == 'E';
        plain[size++] = (char)(c == ',' ? '.' : c);
    }
    plain[size] = '\0';
    *value = strtod(plain, &end);
    if (end != plain + size)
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
