#include "wide_names.h"

#include <kof/kof.h>
#include <stdio.h>
#include <string.h>

static const char *const stems[] = {
    [KOF_T] = "d", [KOF_LAMBDA] = "dlambda", [KOF_TAU] = "dtau", "err"};

const char *wide_name(int clock, int order, char name[WIDE_NAME_SIZE])
{
    (void)snprintf(name, WIDE_NAME_SIZE, "%s%d", stems[order ? clock : KOF_T], order);
    return name;
}

const char *wide_suffix(const char *column)
{
    const char *mark = strrchr(column, '_');
    for (size_t i = 0; mark && mark > column && i < sizeof stems / sizeof *stems; i++) {
        if (strncmp(mark + 1, stems[i], strlen(stems[i])) != 0)
            continue;
        const char *order = mark + 1 + strlen(stems[i]);
        if (*order && !order[strspn(order, "0123456789")])
            return mark + 1;
    }
    return NULL;
}
