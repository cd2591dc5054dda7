/* Any bytes, read as samples, orbits and points, give sound numbers or a located message. */
#include "fuzz.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "points/point_table.h"
#include "samples/sample_table.h"
#include "sweep/orbit_table.h"

#define NAME "input"

static table_reader reader;

/* As table_attach leaves it. Clearing the large buffers too would take most of the time. */
static void attach(FILE *stream, const char *labels)
{
    header_free(&reader.header);
    cells_free(&reader.row);
    memset(&reader.header, 0, offsetof(table_header, unit));
    memset(&reader.row, 0, sizeof reader - offsetof(table_reader, row));
    reader.name = reader.header.name = NAME;
    reader.header.why = reader.why;
    reader.labels = labels;
    reader.lines.stream = stream;
    rewind(stream);
}

static void expect_message(void)
{
    assert(strncmp(reader.why, NAME, strlen(NAME)) == 0);
    *reader.why = '\0';
}

static void expect_sound(const sample_table *table)
{
    const kof_samples *s = &table->samples;
    assert(s->count > 0 && s->components > 0);
    for (size_t i = 0; i < s->count; i++)
        assert(isfinite(s->times[i]) && (i == 0 || s->times[i] > s->times[i - 1]));
    for (size_t i = 0; i < s->count * s->components; i++)
        assert(!isinf(s->values[i]) && (!s->rates || !isinf(s->rates[i])));
    for (size_t c = 0; c < s->components; c++)
        assert(*table->labels[c]);
}

static void read_samples(FILE *stream, int clock, bool wants_rates)
{
    sample_table table = {0};
    attach(stream, NULL);
    if (table_start(&reader, &sample_layout) && samples_read(&table, &reader, clock, wants_rates))
        expect_sound(&table);
    else
        expect_message();
    samples_free(&table);
}

/* A sweep goes on after a bad row. */
static void read_orbits(FILE *stream)
{
    orbit_table table;
    sweep_task task;
    row_status status = ROW_UNREADABLE;
    attach(stream, NULL);
    const bool has_started = table_start(&reader, &orbit_layout) && orbits_start(&table, &reader);
    if (has_started)
        table_note_unused(&reader);
    while (has_started && (status = orbits_next(&table, &task)) <= ROW_BAD) {
        for (size_t i = 0; i < ORBIT_NUMBERS && status == ROW_READ; i++)
            assert(isfinite(task.orbit[i]));
        if (status == ROW_BAD)
            expect_message();
    }
    if (status == ROW_UNREADABLE)
        expect_message();
}

/* As text or as npy, whose numbers are for the library to judge. */
static void read_points(FILE *stream, const char *labels)
{
    point_table table;
    double point[KOF_POINT_COLUMNS];
    row_status status = ROW_UNREADABLE;
    attach(stream, labels);
    const bool has_started = points_start(&table, &reader);
    if (has_started)
        table_note_unused(&reader);
    while (has_started && (status = points_next(&table, point)) <= ROW_BAD) {
        for (size_t i = 0; i < KOF_POINT_COLUMNS && status == ROW_READ; i++)
            assert(table.array || isfinite(point[i]));
        if (status == ROW_BAD)
            expect_message();
    }
    if (status == ROW_UNREADABLE)
        expect_message();
    assert(status != ROW_END || !table.array || table.rows == table.array->shape.rows);
    free(table.array);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FILE *stream = size ? fmemopen((void *)data, size, "r") : NULL;
    if (!stream)
        return 0;
    report_quietly(true);
    read_samples(stream, size & 1 ? KOF_T : KOF_LAMBDA, size & 2);
    read_orbits(stream);
    read_points(stream, NULL);
    read_points(stream, "a,p,e,x,psi,chi_deg,phi");
    fclose(stream);
    return 0;
}
