#include "sample_table.h"

#include <stdlib.h>
#include <string.h>

#include "output/report.h"
#include "output/table_writer.h"
#include "sample_records.h"
#include "wide_names.h"

#define WIDE_MARK "# wide = 1"

const table_layout sample_layout = {.sets = {ONLY(COLUMN_T), ONLY(COLUMN_LAMBDA)},
                                    .optional = ONLY(COLUMN_T) | ONLY(COLUMN_LAMBDA),
                                    .reads_any_columns = true};

static bool append_sample(sample_records *all, int column)
{
    double value;
    return sample_value(all->table->reader, column, &value) && records_append(all, value);
}

/* A table with a row for each component. The rows of the first time give the labels. */
static bool read_long(sample_records *all, int label_column, int value_column, int rate_column)
{
    table_reader *reader = all->table->reader;
    const sample_table *table = all->table;
    size_t next = 0;
    double time, group = 0;
    row_status status;
    all->has_rates = rate_column >= 0;
    reader->is_used[label_column] = reader->is_used[value_column] = true;
    if (all->has_rates && !sample_use_rate(reader, value_column, rate_column))
        return false;
    while ((status = table_next(reader)) == ROW_READ) {
        const char *label = table_cell(reader, label_column);
        if (!label || !table_value(reader, all->time_column, &time))
            return false;
        if (next == table->samples.components &&
            (all->count > 1 || !next || time != group || !strcmp(label, table->labels[0]))) {
            next = 0;
            group = time;
            if (!records_start(all, time))
                return false;
        }
        if (all->count == 1 && !records_label(all, label, all->used))
            return false;
        all->rate_at[next] = all->value_at[next] + 1;
        if (time != group || strcmp(label, table->labels[next]) != 0)
            return table_fail(reader, reader->lines.number,
                              ", column %d: the row of component '%.60s' is missing",
                              label_column + 1, table->labels[next]);
        if (!append_sample(all, value_column) ||
            (all->has_rates && !append_sample(all, rate_column)))
            return false;
        next++;
    }
    if (status == ROW_END && next < table->samples.components)
        return table_fail(reader, reader->lines.number,
                          ": the file ends before the row of component '%.60s'",
                          table->labels[next]);
    return status == ROW_END;
}

static bool has_suffix(const char *column, const char *suffix)
{
    const char *own = wide_suffix(column);
    return own && strcmp(own, suffix) == 0;
}

static bool has_comment(const table_reader *reader, const char *text)
{
    for (const held_line *line = reader->header.lines; line; line = line->next)
        if (line->is_comment && strstr(line->text, text))
            return true;
    return false;
}

/* Whether there is a column t of just the width that kof's own text gives it. */
static bool is_padded(const char *header)
{
    for (const char *t = header; (t = strchr(t, 't')); t++)
        if ((t == header || t[-1] == ' ') && strspn(t + 1, " ") == NUMBER_WIDTH)
            return true;
    return false;
}

/* The names alone do not tell, since f_d0 and f_d1 may be two components of a user's own table. */
static bool is_from_wide(const table_reader *reader)
{
    const char *value = NULL;
    bool is_own_text = is_padded(reader->header.own->text);
    for (size_t i = 0; i < reader->header.labels.count; i++) {
        const char *name = reader->header.labels.cell[i];
        value = !value && has_suffix(name, "d0") ? name : value;
        is_own_text &= reader->is_used[i] || wide_suffix(name) || strcmp(name, "row") == 0;
    }
    const bool is_marked = is_own_text || has_comment(reader, WIDE_MARK);
    if (value && !is_marked)
        say("note: %s: '%.60s' and each other column is taken for a component; if the table is "
            "from --wide, put the line '" WIDE_MARK "' above its header",
            reader->name, value);
    return value && is_marked;
}

/* Adds the component whose values are in a column. The search for its rate starts after it. */
static bool add_wide_component(sample_records *all, size_t column, int *sources, size_t *count)
{
    table_reader *reader = all->table->reader;
    const cell_list *header = &reader->header.labels;
    const char *name = header->cell[column];
    const size_t c = all->table->samples.components, length = strlen(name) - strlen("_d0");
    if (!records_label(all, name, RECORD_CELLS + *count))
        return false;
    sources[(*count)++] = (int)column;
    all->rate_at[c] = RECORD_CELLS + *count;
    for (size_t i = 1; all->has_rates && i < header->count; i++) {
        const size_t rate = (column + i) % header->count;
        if (strncmp(header->cell[rate], name, length) == 0 &&
            strcmp(header->cell[rate] + length, "_d1") == 0) {
            sources[(*count)++] = (int)rate;
            return true;
        }
    }
    if (!all->has_rates)
        return true;
    return table_fail(reader, 0,
                      ": a joint fit needs derivatives by t, and there is no column %.*s_d1",
                      length < 60 ? (int)length : 60, name);
}

/* The output of --wide. Its higher orders and its errors are no samples. */
static bool read_wide(sample_records *all)
{
    table_reader *reader = all->table->reader;
    int sources[2 * MAX_SAMPLE_COMPONENTS]; /* the columns that make a record */
    size_t count = 0;
    row_status status;
    for (size_t i = 0; i < reader->header.labels.count; i++) {
        const char *name = reader->header.labels.cell[i];
        if (!reader->is_used[i] && has_suffix(name, "d0") &&
            !add_wide_component(all, i, sources, &count))
            return false;
        reader->is_used[i] |= wide_suffix(name) != NULL;
    }
    for (size_t c = 0; c < all->table->samples.components; c++)
        *strrchr(all->table->labels[c], '_') = '\0';
    while ((status = table_next(reader)) == ROW_READ) {
        double time;
        if (!cells_fill(&reader->row,
                        reader->header.labels.count)) /* it may be cut within a value */
            return table_fail(reader, reader->lines.number, ": the line has %zu of %zu cells",
                              reader->row.written, reader->header.labels.count);
        if (!table_value(reader, all->time_column, &time) || !records_start(all, time))
            return false;
        for (size_t i = 0; i < count; i++)
            if (!append_sample(all, sources[i]))
                return false;
    }
    return status == ROW_END;
}

/* Beside a clock under its own name, a column such as "time" or "t [s]" is one more component. */
static bool is_clock(const table_reader *reader, quantity what)
{
    const column_match *match = &reader->header.found[what];
    const column_match *other = &reader->header.found[what == COLUMN_T ? COLUMN_LAMBDA : COLUMN_T];
    return match->column != NO_COLUMN &&
           !(other->is_usual && (match->is_alias || unit_problem(unit_parse(match->unit), IN_M)));
}

static bool read_all(sample_records *all, int clock, bool wants_rates)
{
    static const quantity clocks[] = {[KOF_T] = COLUMN_T, [KOF_LAMBDA] = COLUMN_LAMBDA};
    table_reader *reader = all->table->reader;
    const int label = cells_find(&reader->header.labels, "component");
    const int value = cells_find(&reader->header.labels, "d0");
    if (!is_clock(reader, clocks[clock]))
        clock = !clock;
    const bool has_both = is_clock(reader, clocks[!clock]);
    if (!table_use(reader, ONLY(clocks[clock]) | (has_both ? ONLY(clocks[!clock]) : 0)))
        return false;
    all->table->samples.clock = clock;
    all->time_column = reader->header.found[clocks[clock]].column;
    all->other_column = has_both ? reader->header.found[clocks[!clock]].column : NO_COLUMN;
    if (label < 0 || value < 0) {
        const bool is_wide = is_from_wide(reader);
        all->has_rates = is_wide && wants_rates;
        return is_wide ? read_wide(all) : records_read_columns(all);
    }
    if (wants_rates && (has_comment(reader, "wrt = lambda") || has_comment(reader, "wrt = tau")))
        return table_fail(reader, 0, ": its d1 is not by t, which a joint fit needs");
    return read_long(all, label, value,
                     wants_rates ? cells_find(&reader->header.labels, "d1") : NO_COLUMN);
}

bool samples_read(sample_table *table, table_reader *reader, int clock, bool wants_rates)
{
    *table = (sample_table){.samples.size = sizeof(kof_samples),
                            .reader = reader,
                            .labels = calloc(MAX_SAMPLE_COMPONENTS, sizeof(char *))};
    sample_records *all = table->labels ? calloc(1, sizeof *all) : NULL;
    if (!all)
        return table_fail(reader, 0, ": out of memory");
    all->table = table;
    const bool is_read = read_all(all, clock, wants_rates) && records_arrange(all);
    free(all->numbers);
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
