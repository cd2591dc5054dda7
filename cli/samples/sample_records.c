#include "sample_records.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "output/table_writer.h"

void omissions_add(omissions *left_out, uint64_t line)
{
    if (!left_out->count++)
        left_out->first_line = line;
}

bool records_append(sample_records *all, double value)
{
    table_reader *reader = all->table->reader;
    if (all->used == MAX_SAMPLE_CELLS)
        return table_fail(reader, reader->lines.number, ": the table exceeds the limit of %d cells",
                          MAX_SAMPLE_CELLS);
    if (all->used == all->capacity) {
        all->capacity = 2 * all->capacity + 1024;
        double *grown = realloc(all->numbers, all->capacity * sizeof *grown);
        if (!grown)
            return table_fail(reader, 0, ": out of memory");
        all->numbers = grown;
    }
    all->numbers[all->used++] = value;
    return true;
}

bool sample_is_gap(const table_reader *reader, int column)
{
    return cell_is_gap(cells_at(&reader->row, (size_t)column));
}

/* A line that stops short of a cell may have been cut within its last number, so that is no gap. */
bool sample_value(table_reader *reader, int column, double *value)
{
    const cell_list *row = &reader->row;
    *value = NAN;
    return (sample_is_gap(reader, column) &&
            ((size_t)column < row->written || row->written == 1)) ||
           table_value(reader, column, value);
}

/* Samples may be in any unit, which their derivatives keep. So a rate is in that unit per M. */
bool sample_use_rate(table_reader *reader, int value, int rate)
{
    const char *own = reader->header.unit[value], *text = reader->header.unit[rate];
    const size_t shared = strncmp(text, own, strlen(own)) == 0 ? strlen(own) : 0;
    const unit per = unit_parse(text + shared);
    reader->is_used[rate] = true;
    if (!unit_problem(per, IN_M) || (!*own && !unit_problem(per, ANGLE_RATE) && per.scale == 1))
        return true;
    return table_fail(reader, 0, ", column %d (%.60s): the unit '%s' %s", rate + 1,
                      reader->header.labels.cell[rate], text,
                      per.words & UNIT_PHYSICAL ? unit_problem(per, IN_M)
                                                : "is not that of the samples, divided by M");
}

bool records_start(sample_records *all, double time)
{
    sample_table *table = all->table;
    table_reader *reader = table->reader;
    double other;
    if (all->other_column >= 0 && fabs(time) >= fabs(table->witness.time) &&
        !sample_is_gap(reader, all->other_column)) {
        if (!table_value(reader, all->other_column, &other))
            return false;
        table->witness = (clock_pair){reader->lines.number, time, other};
    }
    all->count++;
    table->last_line = reader->lines.number;
    return records_append(all, time) && records_append(all, (double)table->last_line);
}

bool records_label(sample_records *all, const char *label, size_t value_at)
{
    sample_table *table = all->table;
    const size_t count = table->samples.components;
    if (count == MAX_SAMPLE_COMPONENTS)
        return table_fail(table->reader, 0, ": there are more than %d components",
                          MAX_SAMPLE_COMPONENTS);
    for (size_t c = 0; c < count; c++)
        if (strcmp(table->labels[c], label) == 0)
            return table_fail(table->reader, 0, ": the component '%.60s' is repeated", label);
    all->value_at[count] = value_at;
    table->labels[count] = strdup(label);
    return table->labels[table->samples.components++] ||
           table_fail(table->reader, 0, ": out of memory");
}

/* Returns the number of records that are left. */
static size_t drop_empty_records(sample_records *all, size_t width)
{
    size_t kept = 0;
    for (size_t i = 0; i < all->count; i++) {
        const double *record = all->numbers + i * width;
        bool has_value = false;
        for (size_t c = 0; c < all->table->samples.components; c++) {
            const bool is_gap = isnan(record[all->value_at[c]]);
            if (is_gap || (all->has_rates && isnan(record[all->rate_at[c]])))
                omissions_add(&all->table->gaps, (uint64_t)record[RECORD_LINE]);
            has_value |= !is_gap;
        }
        if (has_value && kept++ < i)
            memcpy(all->numbers + (kept - 1) * width, record, width * sizeof *record);
    }
    return kept;
}

static int by_time(const void *a, const void *b)
{
    const double *x = a, *y = b;
    const int key = x[RECORD_TIME] == y[RECORD_TIME] ? RECORD_LINE : RECORD_TIME;
    return (x[key] > y[key]) - (x[key] < y[key]);
}

static bool sort(sample_records *all, size_t count, size_t width)
{
    size_t in_order = 1;
    while (in_order < count &&
           all->numbers[in_order * width] > all->numbers[(in_order - 1) * width])
        in_order++;
    if (in_order == count)
        return true;
    qsort(all->numbers, count, width * sizeof(double), by_time);
    for (size_t i = 1; i < count; i++) {
        const double *record = all->numbers + i * width, *last = record - width;
        char time[NUMBER_SIZE];
        if (record[RECORD_TIME] == last[RECORD_TIME])
            return table_fail(all->table->reader, (uint64_t)record[RECORD_LINE],
                              ", column %d: the time %s is repeated from line %.0f",
                              all->time_column + 1, number_format(record[RECORD_TIME], time),
                              last[RECORD_LINE]);
    }
    return true;
}

bool records_arrange(sample_records *all)
{
    sample_table *table = all->table;
    kof_samples *samples = &table->samples;
    const size_t width = all->count ? all->used / all->count : 0, components = samples->components;
    const size_t count = drop_empty_records(all, width);
    if (!count)
        return table_fail(table->reader, 0, ": no row has both a time and a sample");
    if (!sort(all, count, width))
        return false;
    double *times = malloc(count * (1 + components * (all->has_rates ? 2 : 1)) * sizeof *times);
    if (!times)
        return table_fail(table->reader, 0, ": out of memory");
    double *values = times + count, *rates = all->has_rates ? values + count * components : NULL;
    for (size_t i = 0; i < count; i++) {
        const double *record = all->numbers + i * width;
        times[i] = record[RECORD_TIME];
        for (size_t c = 0; c < components; c++) {
            values[i * components + c] = record[all->value_at[c]];
            if (rates)
                rates[i * components + c] = record[all->rate_at[c]];
        }
    }
    table->memory = times;
    samples->count = count;
    samples->times = times;
    samples->values = values;
    samples->rates = rates;
    return true;
}
