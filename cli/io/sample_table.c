#include "sample_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sample_records.h"

const table_layout sample_layout = {.sets = {ONLY(COLUMN_T), ONLY(COLUMN_LAMBDA)},
                                    .optional = ONLY(COLUMN_T) | ONLY(COLUMN_LAMBDA),
                                    .reads_any_columns = true};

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
    sample_records records;
    int other_column; /* negative unless the table has both clocks */
    column_facts facts[MAX_READ_COLUMNS];
} collector;

static bool is_gap(const table_reader *reader, int column)
{
    return cell_is_gap(cells_at(&reader->row, (size_t)column));
}

/* A line that stops short of a cell may have been cut within its last number, so that is no gap. */
static bool read_sample(table_reader *reader, int column, double *value)
{
    const cell_list *row = &reader->row;
    *value = NAN;
    return (is_gap(reader, column) && ((size_t)column < row->written || row->written == 1)) ||
           table_value(reader, column, value);
}

static bool start_record(collector *all, double time)
{
    sample_table *table = all->records.table;
    double other;
    if (all->other_column >= 0 && fabs(time) >= fabs(table->witness.time) &&
        !is_gap(all->reader, all->other_column)) {
        if (!table_value(all->reader, all->other_column, &other))
            return false;
        table->witness = (clock_pair){all->reader->lines.number, time, other};
    }
    return records_start(&all->records, time);
}

static bool refuse_word(collector *all, int column)
{
    const column_facts *facts = &all->facts[column];
    return table_fail(all->reader, facts->word_line, ", column %d (%.60s): '%s' is not a number",
                      column + 1, all->reader->header.cell[column], facts->word);
}

static bool is_word(const table_reader *reader, int column)
{
    const char *cell = cells_at(&reader->row, (size_t)column);
    return !cell_is_gap(cell) && !cells_has_number(&reader->row, (size_t)column) &&
           !cell_is_accountants_negative(cell);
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
    } else if (facts->has_number || !is_gap(reader, column)) {
        if (facts->word_line)
            return refuse_word(all, column);
        if (!read_sample(reader, column, &value))
            return false;
        facts->has_number = true;
    }
    return !facts->at || records_append(&all->records, value);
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

/* Samples may be in any unit, which their derivatives keep. So a rate is in that unit per M. */
static bool use_rate(table_reader *reader, int value, int rate)
{
    const char *own = reader->unit[value], *text = reader->unit[rate];
    const size_t shared = strncmp(text, own, strlen(own)) == 0 ? strlen(own) : 0;
    const unit per = unit_parse(text + shared);
    reader->is_used[rate] = true;
    if (!unit_problem(per, IN_M) || (!*own && !unit_problem(per, ANGLE_RATE) && per.scale == 1))
        return true;
    return table_fail(reader, 0, ", column %d (%.60s): the unit '%s' %s", rate + 1,
                      reader->header.cell[rate], text,
                      per.words & UNIT_PHYSICAL ? unit_problem(per, IN_M)
                                                : "is not that of the samples, divided by M");
}

static bool pair_rates(collector *all)
{
    table_reader *reader = all->reader;
    for (int i = 0; i < (int)reader->header.count; i++) {
        const char *label = reader->header.cell[i];
        const int owner = all->facts[i].has_number ? rate_owner(&reader->header, label) : NO_COLUMN;
        if (owner < 0 || !all->facts[owner].has_number)
            continue;
        if (all->facts[owner].rate)
            return table_fail(reader, 0, ": column %d (%.60s) is repeated", i + 1, label);
        if (!use_rate(reader, owner, i))
            return false;
        all->facts[owner].rate = i + 1;
        all->records.has_rates = true;
    }
    return true;
}

/* Every column with a number in it is a component, or the rate of one. */
static bool choose_components(collector *all)
{
    table_reader *reader = all->reader;
    sample_records *records = &all->records;
    const uint64_t *components = &records->table->samples.components;
    for (int i = 0; i < (int)reader->header.count; i++) {
        const column_facts *facts = &all->facts[i];
        const char *label = reader->header.cell[i];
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
    for (int i = 0; i < (int)reader->header.count && !*components; i++)
        if (all->facts[i].word_line)
            return refuse_word(all, i);
    return *components || table_fail(reader, 0, ": there is no column of samples beside the time");
}

static bool holds_samples(const table_reader *reader, int column)
{
    return *reader->header.cell[column] && !reader->is_used[column];
}

/* A table with a column for each component. */
static bool read_wide(collector *all)
{
    table_reader *reader = all->reader;
    const int columns = (int)reader->header.count, time_column = all->records.time_column;
    size_t width = RECORD_CELLS;
    row_status status;
    while ((status = table_next(reader)) == ROW_READ) {
        double time;
        if (is_gap(reader, time_column)) {
            omissions_add(&all->records.table->timeless, reader->lines.number);
            continue;
        }
        for (int i = 0; i < columns && !all->records.count; i++)
            all->facts[i].at = holds_samples(reader, i) && !is_word(reader, i) ? width++ : 0;
        if (!table_value(reader, time_column, &time) || !start_record(all, time))
            return false;
        for (int i = 0; i < columns; i++)
            if (holds_samples(reader, i) && !read_cell(all, i))
                return false;
    }
    return status == ROW_END &&
           (!all->records.count || (pair_rates(all) && choose_components(all)));
}

static bool append_sample(collector *all, int column)
{
    double value;
    return read_sample(all->reader, column, &value) && records_append(&all->records, value);
}

/* A table with a row for each component. The rows of the first time give the labels. */
static bool read_long(collector *all, int label_column, int value_column, int rate_column)
{
    table_reader *reader = all->reader;
    sample_records *records = &all->records;
    const sample_table *table = records->table;
    size_t next = 0;
    double time, group = 0;
    row_status status;
    records->has_rates = rate_column >= 0;
    reader->is_used[label_column] = reader->is_used[value_column] = true;
    if (records->has_rates && !use_rate(reader, value_column, rate_column))
        return false;
    while ((status = table_next(reader)) == ROW_READ) {
        const char *label = table_cell(reader, label_column);
        if (!label || !table_value(reader, records->time_column, &time))
            return false;
        if (next == table->samples.components &&
            (records->count > 1 || !next || time != group || !strcmp(label, table->labels[0]))) {
            next = 0;
            group = time;
            if (!start_record(all, time))
                return false;
        }
        if (records->count == 1 && !records_label(records, label, records->used))
            return false;
        records->rate_at[next] = records->value_at[next] + 1;
        if (time != group || strcmp(label, table->labels[next]) != 0)
            return table_fail(reader, reader->lines.number,
                              ", column %d: the row of component '%.60s' is missing",
                              label_column + 1, table->labels[next]);
        if (!append_sample(all, value_column) ||
            (records->has_rates && !append_sample(all, rate_column)))
            return false;
        next++;
    }
    if (status == ROW_END && next < table->samples.components)
        return table_fail(reader, reader->lines.number,
                          ": the file ends before the row of component '%.60s'",
                          table->labels[next]);
    return status == ROW_END;
}

/* Beside a clock under its own name, a column such as "time" or "t [s]" is one more component. */
static bool is_clock(const table_reader *reader, quantity what)
{
    const column_match *match = &reader->found[what];
    const column_match *other = &reader->found[what == COLUMN_T ? COLUMN_LAMBDA : COLUMN_T];
    return match->column != NO_COLUMN &&
           !(other->is_usual && (match->is_alias || unit_problem(unit_parse(match->unit), IN_M)));
}

static bool read_all(collector *all, int clock, bool wants_rates)
{
    static const quantity clocks[] = {[KOF_T] = COLUMN_T, [KOF_LAMBDA] = COLUMN_LAMBDA};
    table_reader *reader = all->reader;
    const int label = cells_find(&reader->header, "component");
    const int value = cells_find(&reader->header, "d0");
    if (!is_clock(reader, clocks[clock]))
        clock = !clock;
    const bool has_both = is_clock(reader, clocks[!clock]);
    if (!table_use(reader, ONLY(clocks[clock]) | (has_both ? ONLY(clocks[!clock]) : 0)))
        return false;
    all->records.table->samples.clock = clock;
    all->records.time_column = reader->found[clocks[clock]].column;
    all->other_column = has_both ? reader->found[clocks[!clock]].column : NO_COLUMN;
    if (label < 0 || value < 0)
        return read_wide(all);
    if (wants_rates &&
        (strstr(reader->preamble, "wrt = lambda") || strstr(reader->preamble, "wrt = tau")))
        return table_fail(reader, 0, ": its d1 is not by t, which a joint fit needs");
    return read_long(all, label, value,
                     wants_rates ? cells_find(&reader->header, "d1") : NO_COLUMN);
}

bool samples_read(sample_table *table, table_reader *reader, int clock, bool wants_rates)
{
    *table = (sample_table){.samples.size = sizeof(kof_samples),
                            .reader = reader,
                            .labels = calloc(MAX_SAMPLE_COMPONENTS, sizeof(char *))};
    collector *all = table->labels ? calloc(1, sizeof *all) : NULL;
    if (!all)
        return table_fail(reader, 0, ": out of memory");
    all->reader = reader;
    all->records.table = table;
    const bool is_read = read_all(all, clock, wants_rates) && records_arrange(&all->records);
    free(all->records.numbers);
    free(all);
    return is_read;
}

void samples_free(sample_table *table)
{
    for (size_t c = 0; table->labels && c < table->samples.components; c++)
        free(table->labels[c]);
    free(table->labels);
    free(table->memory);
}
