/* Lines of a text file in UTF-8 or UTF-16, with any line ending, as UTF-8. */
#ifndef KOF_CLI_LINE_READER_H
#define KOF_CLI_LINE_READER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define BLANKS " \t"
#define COMMENT_MARKS "#%!"

enum { MAX_LINE = 1 << 24 };

typedef struct line_reader {
    FILE *stream;
    enum { BYTES, UTF16_LITTLE, UTF16_BIG } encoding;
    int ahead[3], ahead_next; /* bytes that were read to find the encoding */
    long previous;
    uint64_t number;     /* of the line in `text` */
    const char *problem; /* NULL unless lines_next has failed */
    char text[MAX_LINE + 8];
} line_reader;

void lines_start(line_reader *lines, FILE *stream);

/* Returns lines->text, or NULL at the end of the file or with lines->problem set. */
char *lines_next(line_reader *lines);

/* Writes a character in UTF-8, and returns its length, which is at most 4. */
size_t utf8_encode(long c, char *out);

bool line_is_empty(const char *line);
bool line_is_comment(const char *line);
const char *line_words(const char *line); /* past the marks, if it is a comment */

/* Whether the line starts with a spreadsheet's #REF!, #NAME? or #N/A, followed by one of `ends`. */
bool line_starts_with_error(const char *line, const char *ends);

/* Writes a message: the file's name, the line unless that is 0, and the text. Returns false. */
bool line_fail(char *why, const char *name, uint64_t line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* The same for a reader or a header, which have a `why` and a `name`. */
#define table_fail(table, ...) line_fail((table)->why, (table)->name, __VA_ARGS__)

#endif
