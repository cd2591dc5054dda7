/* A list of times: "0,1.5,-3" or START:STOP:COUNT, which takes no memory however long it is. */
#ifndef KOF_CLI_TIMES_H
#define KOF_CLI_TIMES_H

#include <kof/kof.h>
#include <stdbool.h>

#define MAX_TIMES 1e12

typedef struct time_list {
    uint64_t count;
    double *values; /* NULL for a range */
    double start, stop;
    double least, greatest;
} time_list;

/* On failure, writes the reason to `why` and leaves nothing to free. */
bool times_parse(time_list *list, const char *text, char why[KOF_MESSAGE_SIZE]);

/* The multiples of a step from 0, which are more than any run can use. For a step of 0 it is
 * LATEST_TIME alone, by which any inspiral that ends has ended. */
#define LONGEST_STEP 1e200
#define LATEST_TIME 1e250
time_list times_without_end(double step);

/* Whether the times never move against the direction, which is 1 or -1. */
bool times_are_ordered(const time_list *list, int direction);

void times_fill(const time_list *list, uint64_t first, size_t count, double *out);

void times_free(time_list *list);

#endif
