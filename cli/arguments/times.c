#include "times.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tables/number.h"

static size_t count_items(const char *text, char separator)
{
    size_t count = 1;
    for (; *text; text++)
        count += *text == separator;
    return count;
}

static bool parse_items(const char *text, const char *separator, size_t count, double *values,
                        char *why)
{
    for (size_t i = 0; i < count; i++) {
        text += strspn(text, " ");
        const size_t span = strcspn(text, separator);
        size_t length = span;
        while (length && text[length - 1] == ' ')
            length--;
        const char *problem = number_parse(text, length, &values[i]);
        if (problem) {
            (void)snprintf(why, KOF_MESSAGE_SIZE,
                           "'%.*s' %s; write a list such as 0,1.5,-3, or START:STOP:COUNT",
                           length < 60 ? (int)length : 60, text, problem);
            return false;
        }
        text += span + 1;
    }
    return true;
}

static bool parse_range(time_list *list, const char *text, char *why)
{
    double part[3];
    if (count_items(text, ':') != 3 || strchr(text, ',')) {
        (void)snprintf(why, KOF_MESSAGE_SIZE, "'%.60s' is not of the form START:STOP:COUNT", text);
        return false;
    }
    if (!parse_items(text, ":", 3, part, why))
        return false;
    if (!(part[2] >= 1 && part[2] <= MAX_TIMES && part[2] == floor(part[2]))) {
        (void)snprintf(why, KOF_MESSAGE_SIZE, "COUNT = %.60s must be a whole number from 1 to %g",
                       strrchr(text, ':') + 1, MAX_TIMES);
        return false;
    }
    if (!isfinite(part[1] - part[0])) {
        (void)snprintf(why, KOF_MESSAGE_SIZE, "the range %.60s overflows", text);
        return false;
    }
    const double stop = part[2] > 1 ? part[1] : part[0];
    *list = (time_list){(uint64_t)part[2],  NULL, part[0], stop, fmin(part[0], stop),
                        fmax(part[0], stop)};
    return true;
}

bool times_parse(time_list *list, const char *text, char why[KOF_MESSAGE_SIZE])
{
    if (strchr(text, ':'))
        return parse_range(list, text, why);
    const size_t count = count_items(text, ',');
    double *values = malloc(count * sizeof *values);
    if (!values)
        (void)snprintf(why, KOF_MESSAGE_SIZE, "out of memory");
    if (!values || !parse_items(text, ",", count, values, why)) {
        free(values);
        return false;
    }
    *list = (time_list){.count = count, .values = values, .least = INFINITY, .greatest = -INFINITY};
    for (size_t i = 0; i < count; i++) {
        list->least = fmin(list->least, values[i]);
        list->greatest = fmax(list->greatest, values[i]);
    }
    return true;
}

time_list times_without_end(double step)
{
    const uint64_t steps = UINT64_C(1) << 40; /* a power of 2 gives the step back exactly */
    const double stop = step * (double)steps;
    return step == 0 ? (time_list){1, NULL, LATEST_TIME, LATEST_TIME, LATEST_TIME, LATEST_TIME}
                     : (time_list){steps + 1, NULL, 0, stop, fmin(0, stop), fmax(0, stop)};
}

bool times_are_ordered(const time_list *list, int direction)
{
    for (size_t i = 1; list->values && i < list->count; i++)
        if (direction * (list->values[i] - list->values[i - 1]) < 0)
            return false;
    return list->values || direction * (list->stop - list->start) >= 0;
}

void times_fill(const time_list *list, uint64_t first, size_t count, double *out)
{
    if (list->values) {
        memcpy(out, list->values + first, count * sizeof *out);
        return;
    }
    const double step =
        list->count > 1 ? (list->stop - list->start) / (double)(list->count - 1) : 0;
    for (size_t i = 0; i < count; i++) {
        /* A step that was rounded up can overshoot the end. */
        const double time = list->start + (double)(int64_t)(first + i) * step;
        const bool is_beyond = time < list->least || time > list->greatest;
        out[i] = is_beyond || first + i + 1 == list->count ? list->stop : time;
    }
}

void times_free(time_list *list)
{
    free(list->values);
    list->values = NULL;
}
