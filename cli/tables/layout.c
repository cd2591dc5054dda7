#include "layout.h"

#include <string.h>

layout_match layout_find(const table_layout *layout, const cell_list *labels)
{
    layout_match best = {0};
    for (size_t i = 0; i < MAX_COLUMN_SETS && layout->sets[i]; i++) {
        quantity_set lacks = 0;
        bool is_usual = true;
        for (quantity what = 0; what < QUANTITIES; what++) {
            if (layout->sets[i] & ONLY(what)) {
                const column_match match = columns_find(labels, what);
                lacks |= match.column == NO_COLUMN ? ONLY(what) : 0;
                is_usual &= match.is_usual;
            }
        }
        if (!i || quantities_count(lacks) < quantities_count(best.lacks))
            best = (layout_match){i, lacks, best.is_usual};
        best.is_usual |= is_usual;
    }
    return best;
}

const char *layout_list(const table_layout *layout, char text[LAYOUT_TEXT])
{
    *text = '\0';
    for (size_t i = 0; i < MAX_COLUMN_SETS && layout->sets[i]; i++) {
        const size_t used = strlen(text);
        const char *joint = quantities_count(layout->sets[i]) > 1 ? "; or " : " or ";
        (void)snprintf(text + used, LAYOUT_TEXT - used, "%s", i ? joint : "");
        quantities_list(layout->sets[i], text, LAYOUT_TEXT);
    }
    return text;
}
