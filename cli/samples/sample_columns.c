/* Samples in a table as people make it: a column for each component, and perhaps for its rate. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sample_records.h"
#include "tables/number.h"

enum { MOST_COLUMNS = 2 * MAX_SAMPLE_COMPONENTS + 8 };

/* What a column has shown so far. It may hold numbers or words, and gaps among either. */
typedef struct {
    size_t at; /* in a record; 0 if it is not kept */
    bool has_number;
    uint64_t word_line; /* of its first word, or 0 */
    char word[64];
    int rate; /* 1 + the column of its derivative */
} column_facts;

typedef struct {
    table_reader *reader;
    sample_records *records;
    column_facts *facts;
} collector;

static bool refuse_word(collector *all, int column)
{
    const column_facts *facts = &all->facts[column];
    return table_fail(all->reader, facts->word_line, ", column %d (%.60s): '%s' is not a number",
                      column + 1, all->reader->header.labels.cell[column], facts->word);
}

/* (1.5) or 1.5-, which are refused as numbers, but are no remarks either. */
static bool is_accountants_negative(const char *cell)
{
    const size_t length = strlen(cell), opens = *cell == '(';
    double unused;
    return strpbrk(cell, ".,") && cell[length - 1] == (opens ? ')' : '-') &&
           !number_parse(cell + opens, length - 1 - opens, &unused);
}

static bool is_word(const table_reader *reader, int column)
{
    const char *cell = cells_at(&reader->row, (size_t)column);
    return !cell_is_gap(cell) && !cell_is_number(cell) && !is_accountants_negative(cell);
}

static bool read_cell(collector *all, int column)
{
    table_reader *reader = all->reader;
    column_facts *facts = &all->facts[column];
    double value = NAN;
    if (!facts->has_number && is_word(reader, column)) {
        if (!facts->word_line) {
            facts->word_line = reader->lines.number;
            (void)snprintf(facts->word, sizeof facts->word, "%.60s", reader->row.cell[column]);
        }
    } else if (facts->has_number || !sample_is_gap(reader, column)) {
        if (facts->word_line)
            return refuse_word(all, column);
        if (!sample_value(reader, column, &value))
            return false;
        facts->has_number = true;
    }
    return !facts->at || records_append(all->records, value);
}

/* The column that a column NAME_d1 is the derivative of, or a negative number. Either label may
 * have a unit. */
static int rate_owner(const cell_list *header, const char *label)
{
    char name[256], unused[UNIT_SIZE];
    size_t length = strlen(label);
    if (length <= 3 || strcasecmp(label + length - 3, "_d1") != 0)
        length = (size_t)unit_of_label(label, unused);
    if (length <= 3 || length >= sizeof name || strncasecmp(label + length - 3, "_d1", 3) != 0)
        return NO_COLUMN;
    length -= 3;
    (void)snprintf(name, sizeof name, "%.*s", (int)length, label);
    int owner = cells_find(header, name);
    for (size_t i = 0; i < header->count && owner == NO_COLUMN; i++)
        if (strncmp(header->cell[i], name, length) == 0 &&
            (size_t)unit_of_label(header->cell[i], unused) == length)
            owner = (int)i;
    return owner;
}

static bool pair_rates(collector *all)
{
    table_reader *reader = all->reader;
    for (int i = 0; i < (int)reader->header.labels.count; i++) {
        const char *label = reader->header.labels.cell[i];
        const int owner =
            all->facts[i].has_number ? rate_owner(&reader->header.labels, label) : NO_COLUMN;
        if (owner < 0 || !all->facts[owner].has_number)
            continue;
        if (all->facts[owner].rate)
            return table_fail(reader, 0, ": column %d (%.60s) is repeated", i + 1, label);
        if (!sample_use_rate(reader, owner, i))
            return false;
        all->facts[owner].rate = i + 1;
        all->records->has_rates = true;
    }
    return true;
}

/* Every column with a number in it is a component, or the rate of one. */
static bool choose_components(collector *all)
{
    table_reader *reader = all->reader;
    sample_records *records = all->records;
    const uint64_t *components = &records->table->samples.components;
    for (int i = 0; i < (int)reader->header.labels.count; i++) {
        const column_facts *facts = &all->facts[i];
        const char *label = reader->header.labels.cell[i];
        if (!facts->has_number || reader->is_used[i])
            continue;
        if (!records_label(records, label, facts->at))
            return false;
        if (records->has_rates && !facts->rate)
            return table_fail(reader, 0,
                              ": a joint fit needs every derivative, and column %d (%.60s) has "
                              "no column %.60s_d1",
                              i + 1, label, label);
        records->rate_at[*components - 1] = facts->rate ? all->facts[facts->rate - 1].at : 0;
        reader->is_used[i] = true;
    }
    for (int i = 0; i < (int)reader->header.labels.count && !*components; i++)
        if (all->facts[i].word_line)
            return refuse_word(all, i);
    return *components || table_fail(reader, 0, ": there is no column of samples beside the time");
}

static bool holds_samples(const table_reader *reader, int column)
{
    return *reader->header.labels.cell[column] && !reader->is_used[column];
}

static bool read_rows(collector *all)
{
    table_reader *reader = all->reader;
    const int columns = (int)reader->header.labels.count, time_column = all->records->time_column;
    size_t width = RECORD_CELLS;
    row_status status;
    while ((status = table_next(reader)) == ROW_READ) {
        double time;
        if (sample_is_gap(reader, time_column)) {
            omissions_add(&all->records->table->timeless, reader->lines.number);
            continue;
        }
        for (int i = 0; i < columns && !all->records->count; i++)
            all->facts[i].at = holds_samples(reader, i) && !is_word(reader, i) ? width++ : 0;
        if (!table_value(reader, time_column, &time) || !records_start(all->records, time))
            return false;
        for (int i = 0; i < columns; i++)
            if (holds_samples(reader, i) && !read_cell(all, i))
                return false;
    }
    return status == ROW_END &&
           (!all->records->count || (pair_rates(all) && choose_components(all)));
}

bool records_read_columns(sample_records *all)
{
    table_reader *reader = all->table->reader;
    if (reader->header.labels.count > MOST_COLUMNS)
        return table_fail(reader, reader->lines.number, ": there are %zu columns; the limit is %d",
                          reader->header.labels.count, MOST_COLUMNS);
    collector columns = {reader, all, calloc(reader->header.labels.count, sizeof(column_facts))};
    const bool is_read =
        columns.facts ? read_rows(&columns) : table_fail(reader, 0, ": out of memory");
    free(columns.facts);
    return is_read;
}
