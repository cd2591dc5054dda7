/* The elements that a command line gives by other facts. */
#ifndef KOF_CLI_ELEMENTS_H
#define KOF_CLI_ELEMENTS_H

#include "arguments.h"

/* Sets x from -Y, and p from --resonance. */
int elements_complete(arguments *args);

#endif
