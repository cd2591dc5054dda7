#include "sample_table.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_SAMPLE_COMPONENTS = 4096, MAX_SAMPLE_CELLS = 40000000 };

/* A record is a time, the line that it was on, the values, and then perhaps the rates. */
enum { TIME, LINE, VALUES };

const table_keys sample_keys = {(const char *const[]){"t", "lambda", NULL}, false, false,
                                "a column t or lambda"};

typedef struct {
    table_reader *reader;
    sample_table *table;
    int time_column, other_column; /* the second is negative unless the table has both clocks */
    bool has_rates;
    double *records;
    size_t used, capacity;
} collector;

#define PROBLEM(reader, format, ...)                                                               \
    ((void)snprintf((reader)->why, sizeof(reader)->why, "%.200s" format, (reader)->name,           \
                    __VA_ARGS__),                                                                  \
     false)
#define PROBLEM_HERE(reader, format, ...)                                                          \
    PROBLEM(reader, ", line %" PRIu64 format, (reader)->lines.number, __VA_ARGS__)

static bool append(collector *all, double value)
{
    if (all->used == MAX_SAMPLE_CELLS)
        return PROBLEM_HERE(all->reader, ": the table exceeds the limit of %d cells",
                            MAX_SAMPLE_CELLS);
    if (all->used == all->capacity) {
        all->capacity = 2 * all->capacity + 1024;
        double *grown = realloc(all->records, all->capacity * sizeof *grown);
        if (!grown)
            return PROBLEM(all->reader, ": %s", "out of memory");
        all->records = grown;
    }
    all->records[all->used++] = value;
    return true;
}

static bool append_cell(collector *all, int column)
{
    double value;
    return table_value(all->reader, column, &value) && append(all, value);
}

static bool start_record(collector *all)
{
    sample_table *table = all->table;
    const uint64_t line = all->reader->lines.number;
    double time, other;
    if (!table_value(all->reader, all->time_column, &time))
        return false;
    if (all->other_column >= 0 && fabs(time) >= fabs(table->witness.time)) {
        if (!table_value(all->reader, all->other_column, &other))
            return false;
        table->witness = (clock_pair){line, time, other};
    }
    table->samples.count++;
    table->last_line = line;
    return append(all, time) && append(all, (double)line);
}

static bool add_label(collector *all, const char *label)
{
    sample_table *table = all->table;
    if (table->samples.components == MAX_SAMPLE_COMPONENTS)
        return PROBLEM(all->reader, ": there are more than %d components", MAX_SAMPLE_COMPONENTS);
    for (size_t c = 0; c < table->samples.components; c++)
        if (strcmp(table->labels[c], label) == 0)
            return PROBLEM_HERE(all->reader, ": the component '%.60s' is repeated", label);
    table->labels[table->samples.components] = strdup(label);
    return table->labels[table->samples.components++] ||
           PROBLEM(all->reader, ": %s", "out of memory");
}

/* The column that a column NAME_d1 is the derivative of, or a negative number. */
static int rate_owner(const table_reader *reader, const char *name)
{
    char owner[256];
    const size_t length = strlen(name);
    if (length <= 3 || length >= sizeof owner || strcasecmp(name + length - 3, "_d1") != 0)
        return NO_COLUMN;
    (void)snprintf(owner, sizeof owner, "%.*s", (int)length - 3, name);
    return table_find(reader, owner);
}

typedef struct {
    int numbers[2 * MAX_SAMPLE_COMPONENTS]; /* the values, and then their rates */
    int remarks[MAX_READ_COLUMNS];          /* named columns with no number in the first row */
    size_t remark_count;
} column_roles;

static bool choose_columns(collector *all, column_roles *roles)
{
    table_reader *reader = all->reader;
    const uint64_t *components = &all->table->samples.components;
    int rate_of[MAX_READ_COLUMNS] = {0}; /* 1 + the column */
    for (int i = 0; i < (int)reader->header.count; i++) {
        const char *name = reader->header.cell[i];
        const int owner = rate_owner(reader, name);
        if (!*name || i == all->time_column || i == all->other_column)
            continue;
        if (owner >= 0 && rate_of[owner])
            return PROBLEM(reader, ": column %d (%.60s) is repeated", i + 1, name);
        if (owner >= 0) {
            rate_of[owner] = i + 1;
            all->has_rates = true;
        } else if (!cells_has_number(&reader->row, (size_t)i)) {
            roles->remarks[roles->remark_count++] = i;
        } else if (add_label(all, name)) {
            roles->numbers[*components - 1] = i;
        } else {
            return false;
        }
    }
    for (size_t c = 0; all->has_rates && c < *components; c++) {
        const char *name = all->table->labels[c];
        roles->numbers[*components + c] = rate_of[roles->numbers[c]] - 1;
        if (!rate_of[roles->numbers[c]])
            return PROBLEM(reader,
                           ": a joint fit needs every derivative, and column %d (%.60s) has "
                           "no column %.60s_d1",
                           roles->numbers[c] + 1, name, name);
    }
    double unused;
    return *components ||
           (roles->remark_count
                ? table_value(reader, roles->remarks[0], &unused)
                : PROBLEM(reader, ": %s", "there is no column of samples beside the time"));
}

/* A column of remarks is left out, but only if it holds no number at all. */
static bool read_wide(collector *all)
{
    table_reader *reader = all->reader;
    column_roles roles = {.remark_count = 0};
    row_status status = table_next(reader);
    const uint64_t first_line = reader->lines.number;
    if (status != ROW_READ || !choose_columns(all, &roles))
        return false;
    const size_t count = all->table->samples.components * (all->has_rates ? 2 : 1);
    for (; status == ROW_READ; status = table_next(reader)) {
        if (!start_record(all))
            return false;
        for (size_t i = 0; i < count; i++)
            if (!append_cell(all, roles.numbers[i]))
                return false;
        for (const int *i = roles.remarks; i < roles.remarks + roles.remark_count; i++)
            if (cells_has_number(&reader->row, (size_t)*i))
                return PROBLEM(reader,
                               ", line %" PRIu64
                               ", column %d (%.60s): the cell is missing or is not a number",
                               first_line, *i + 1, reader->header.cell[*i]);
    }
    all->table->remark_columns = roles.remark_count;
    all->table->first_remark = roles.remark_count ? reader->header.cell[roles.remarks[0]] : NULL;
    return status == ROW_END;
}

/* Values and rates alternate in these records. The rows of the first time give the labels. */
static bool read_long(collector *all, int label_column, int value_column, int rate_column)
{
    table_reader *reader = all->reader;
    sample_table *table = all->table;
    size_t next = 0;
    double time, group = 0;
    row_status status;
    all->has_rates = rate_column >= 0;
    while ((status = table_next(reader)) == ROW_READ) {
        const char *label = table_cell(reader, label_column);
        if (!label || !table_value(reader, all->time_column, &time))
            return false;
        const bool is_first = table->samples.count <= 1;
        if (next == table->samples.components &&
            (!is_first || !next || time != group || strcmp(label, table->labels[0]) == 0)) {
            next = 0;
            group = time;
            if (!start_record(all))
                return false;
        }
        if (table->samples.count == 1 && !add_label(all, label))
            return false;
        if (time != group || strcmp(label, table->labels[next]) != 0)
            return PROBLEM_HERE(reader, ", column %d: the row of component '%.60s' is missing",
                                label_column + 1, table->labels[next]);
        if (!append_cell(all, value_column) || (all->has_rates && !append_cell(all, rate_column)))
            return false;
        next++;
    }
    if (status == ROW_END && next < table->samples.components)
        return PROBLEM_HERE(reader, ": the file ends before the row of component '%.60s'",
                            table->labels[next]);
    return status == ROW_END;
}

static int by_time(const void *a, const void *b)
{
    const double *x = a, *y = b;
    const int key = x[TIME] == y[TIME] ? LINE : TIME;
    return (x[key] > y[key]) - (x[key] < y[key]);
}

/* Sorts the records and lays them out as kof_samples wants. */
static bool arrange(collector *all, bool alternate)
{
    kof_samples *samples = &all->table->samples;
    const size_t count = samples->count, components = samples->components;
    const size_t width = VALUES + components * (all->has_rates ? 2 : 1);
    double *times = all->table->memory = malloc(all->used * sizeof(double));
    if (!times || !all->records)
        return PROBLEM(all->reader, ": %s", "out of memory");
    double *values = times + count, *rates = values + count * components;
    qsort(all->records, count, width * sizeof(double), by_time);
    for (size_t i = 0; i < count; i++) {
        const double *record = all->records + i * width;
        times[i] = record[TIME];
        if (i && times[i] == times[i - 1])
            return PROBLEM(all->reader,
                           ", line %.0f, column %d: the time %.16g is repeated from "
                           "line %.0f",
                           record[LINE], all->time_column + 1, times[i], (record - width)[LINE]);
        for (size_t c = 0; c < components; c++) {
            const double *value = record + VALUES + (alternate ? 2 * c : c);
            values[i * components + c] = *value;
            if (all->has_rates)
                rates[i * components + c] = value[alternate ? 1 : components];
        }
    }
    samples->times = times;
    samples->values = values;
    samples->rates = all->has_rates ? rates : NULL;
    return true;
}

bool samples_read(sample_table *table, table_reader *reader, int clock, bool wants_rates)
{
    const int time_columns[] = {table_find(reader, "t"), table_find(reader, "lambda")};
    const int label = table_find(reader, "component"), value = table_find(reader, "d0");
    const bool is_long = label >= 0 && value >= 0;
    if (time_columns[clock] == NO_COLUMN)
        clock = clock == KOF_T ? KOF_LAMBDA : KOF_T;
    *table = (sample_table){.samples = {.size = sizeof(kof_samples), .clock = clock},
                            .labels = calloc(MAX_SAMPLE_COMPONENTS, sizeof(char *))};
    if (!table->labels)
        return PROBLEM(reader, ": %s", "out of memory");
    for (int i = KOF_T; i <= KOF_LAMBDA; i++)
        if (time_columns[i] == AMBIGUOUS_COLUMN)
            return PROBLEM(reader, ": the column %s is repeated", sample_keys.names[i]);
    if (is_long && wants_rates &&
        (strstr(reader->preamble, "wrt = lambda") || strstr(reader->preamble, "wrt = tau")))
        return PROBLEM(reader, ": %s", "its d1 is not by t, which a joint fit needs");

    collector all = {.reader = reader,
                     .table = table,
                     .time_column = time_columns[clock],
                     .other_column = time_columns[!clock]};
    table->time_column = all.time_column;
    bool is_read =
        is_long ? read_long(&all, label, value, wants_rates ? table_find(reader, "d1") : NO_COLUMN)
                : read_wide(&all);
    is_read = is_read && arrange(&all, is_long && all.has_rates);
    free(all.records);
    return is_read;
}

void samples_free(sample_table *table)
{
    for (size_t c = 0; table->labels && c < table->samples.components; c++)
        free(table->labels[c]);
    free(table->labels);
    free(table->memory);
}
