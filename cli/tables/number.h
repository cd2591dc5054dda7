/* Numbers from text. */
#ifndef KOF_CLI_NUMBER_H
#define KOF_CLI_NUMBER_H

#include <stddef.h>

/* Reads all `length` bytes as a decimal number, in the notation of C, Fortran (1.0D-3, 1.0-100)
 * or Mathematica (1.5*^-6). A comma counts as a decimal point. Returns NULL, or one of the two
 * faults below, which follow the quoted text in a message. */
const char *number_parse(const char *text, size_t length, double *value);
extern const char NOT_A_NUMBER[], NOT_FINITE[];

#endif
