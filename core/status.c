#include "status.h"

#include <locale.h>
#include <stdarg.h>
#include <stdio.h>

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
