/* Lines of a text file in UTF-8 or UTF-16, with any line ending, as UTF-8. */
#ifndef KOF_CLI_LINE_READER_H
#define KOF_CLI_LINE_READER_H

#include <stdint.h>
#include <stdio.h>

enum { MAX_LINE = 1 << 24 };

typedef enum { BYTES, UTF16_LITTLE, UTF16_BIG } text_encoding;

typedef struct line_reader {
    FILE *stream;
    text_encoding encoding;
    int ahead[3], ahead_count, ahead_next; /* bytes that were read to find the encoding */
    long previous;
    uint64_t number;     /* of the line in `text` */
    const char *problem; /* NULL unless lines_next has failed */
    char text[MAX_LINE + 8];
} line_reader;

void lines_start(line_reader *lines, FILE *stream);

/* Returns lines->text, or NULL at the end of the file or with lines->problem set. */
char *lines_next(line_reader *lines);

#endif
