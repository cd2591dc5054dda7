/* Any text gives a message, or times that are finite, within their stated range, and that read
 * back exactly once printed. */
#include "fuzz.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "arguments/times.h"
#include "output/table_writer.h"
#include "tables/number.h"

static void expect_sound(const time_list *list, uint64_t index)
{
    char text[NUMBER_SIZE];
    double time, again;
    times_fill(list, index, 1, &time);
    assert(isfinite(time) && time >= list->least && time <= list->greatest);
    number_format(time, text);
    const char *problem = number_parse(text, strlen(text), &again);
    assert(!problem && again == time);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char why[KOF_MESSAGE_SIZE] = "", *text = strndup((const char *)data, size);
    time_list list;
    if (text && times_parse(&list, text, why)) {
        assert(list.count >= 1 && (double)list.count <= MAX_TIMES);
        for (uint64_t i = 0; i < list.count && i < 4; i++) {
            expect_sound(&list, i);
            expect_sound(&list, list.count - 1 - i);
        }
        times_free(&list);
    } else {
        assert(!text || *why);
    }
    free(text);
    return 0;
}
