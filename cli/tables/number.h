/* Numbers to and from text. */
#ifndef KOF_CLI_NUMBER_H
#define KOF_CLI_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

enum { NUMBER_SIZE = 32 };

typedef enum { NUMBER_OK, NUMBER_NOT_FINITE, NUMBER_INVALID } number_status;

/* Reads all `length` bytes as a decimal number, in the notation of C, Fortran (1.0D-3, 1.0-100)
 * or Mathematica (1.5*^-6). A comma counts as a decimal point. */
number_status number_parse(const char *text, size_t length, double *value);

/* What is wrong, to follow the quoted text in a message. */
const char *number_problem(number_status status);

/* The shortest of the usual forms that reads back as the same double. */
const char *number_format(double value, char text[NUMBER_SIZE]);

#endif
