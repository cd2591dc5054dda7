/* The columns of --wide: LABEL_d0, LABEL_d1, ..., and LABEL_err0, LABEL_err1, ... By another clock
 * they are LABEL_d0, LABEL_dtau1, ..., so that no reader can take them for derivatives by t. */
#ifndef KOF_CLI_WIDE_NAMES_H
#define KOF_CLI_WIDE_NAMES_H

#include <stdbool.h>

enum { WIDE_NAME_SIZE = 24 };

/* Writes the part after the underscore for one derivative, and returns it. */
const char *wide_name(int clock, int order, char name[WIDE_NAME_SIZE]);

/* That part of a column's name, or NULL if it is the name of no derivative or error. */
const char *wide_suffix(const char *column);

#endif
