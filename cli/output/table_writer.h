/* Streams a table as text, CSV, JSON (an array of objects) or npy. */
#ifndef KOF_CLI_TABLE_WRITER_H
#define KOF_CLI_TABLE_WRITER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef enum { FORMAT_TEXT, FORMAT_CSV, FORMAT_JSON, FORMAT_NPY } table_format;

enum { MAX_WRITTEN_COLUMNS = 64, NUMBER_WIDTH = 24, NUMBER_SIZE = 32, NPY_HEADER_SIZE = 128 };

typedef struct table_writer {
    FILE *stream;
    table_format format;
    bool is_record; /* one row: a JSON object, or one line of text for each column */
    size_t columns, next;
    bool has_rows;
    size_t unsent; /* about so many bytes wait in the buffer of stdout */
    int padding;   /* owed to the last cell of text, if another follows */
    char name[MAX_WRITTEN_COLUMNS][24];
    int width[MAX_WRITTEN_COLUMNS]; /* in text */
    size_t fixed, repeated;         /* how many of those stand once, and how many for each label */
    const char *const *labels;
    uint64_t plane[2]; /* unless 0, npy has three axes, and these are the last two */
} table_writer;

/* The shortest of the usual forms that reads back as the same double. */
const char *number_format(double value, char text[NUMBER_SIZE]);

/* Adds a column of numbers, or one that is `width` wide in text. */
void table_column(table_writer *table, const char *name);
void table_narrow_column(table_writer *table, const char *name, int width);

/* Adds a column of numbers for each name, with the suffix after it. */
void table_columns(table_writer *table, const char *const *names, size_t count, const char *suffix);

/* Adds the columns PREFIX0 to PREFIX<order>. */
void table_order_columns(table_writer *table, const char *prefix, int order);

/* Repeats the columns from number `first` on for each label, as LABEL_NAME. None may follow. */
void table_repeat_columns(table_writer *table, size_t first, size_t count,
                          const char *const *labels);

/* Writes "# key = value" in CSV. Notes go before table_begin. */
void table_note(const table_writer *table, const char *key, const char *value);
void table_note_number(const table_writer *table, const char *key, double value);

/* Writes the header. Only npy needs the number of rows, which does not change its length. */
void table_begin(const table_writer *table, uint64_t rows);

/* Cells, row by row. Numbers read back exactly; table_exact also takes the trouble to be short. */
void table_number(table_writer *table, double value);
void table_exact(table_writer *table, double value);

/* Several cells of one row. */
void table_numbers(table_writer *table, const double *values, size_t count);

/* A measurement, to three digits. */
void table_rough(table_writer *table, double value);

/* Text from anywhere stays text, as valid UTF-8. npy gets `index` in its place. */
void table_text(table_writer *table, const char *text, size_t index);

/* Whole rows, as a copy of this table that already `has_rows` wrote them to memory. */
void table_put_rows(table_writer *table, const char *text, size_t size);

void table_end(const table_writer *table);

#endif
