#include "status.h"

#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void explain(char *why, const char *format, ...)
{
    if (!why)
        return;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    locale_t hosts = plain ? uselocale(plain) : (locale_t)0;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(why, KOF_MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    if (plain) {
        uselocale(hosts);
        freelocale(plain);
    }
}

int digits_needed(double value, int least)
{
    char text[NUMBER_TEXT];
    while (least < 17 &&
           (snprintf(text, sizeof text, "%.*g", least, value) < 0 || strtod(text, NULL) != value))
        least++;
    return least;
}

const char *shortest_text(double value, char text[NUMBER_TEXT])
{
    char plain[KOF_MESSAGE_SIZE];
    explain(plain, "%.*g", digits_needed(value, 15), value);
    return memcpy(text, plain, strlen(plain) + 1);
}

kof_status check_up_to(const char *name, int64_t value, int most, char *why)
{
    if (value < 0 || value > most)
        return REFUSE(why, "%s = %lld is outside 0 to %d", name, (long long)value, most);
    return KOF_OK;
}
