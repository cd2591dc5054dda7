#include "layout.h"

#include <string.h>

size_t layout_best_set(const table_layout *layout, const cell_list *labels, quantity_set *lacks,
                       bool *is_usual)
{
    size_t best = 0;
    for (size_t i = 0; i < MAX_COLUMN_SETS && layout->sets[i]; i++) {
        quantity_set missing = 0;
        bool all_usual = true;
        for (quantity what = 0; what < QUANTITIES; what++) {
            if (layout->sets[i] & ONLY(what)) {
                const column_match match = columns_find(labels, what);
                missing |= match.column == NO_COLUMN ? ONLY(what) : 0;
                all_usual &= match.is_usual;
            }
        }
        if (!i || quantities_count(missing) < quantities_count(*lacks)) {
            best = i;
            *lacks = missing;
        }
        *is_usual = (i && *is_usual) || (!missing && all_usual);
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
