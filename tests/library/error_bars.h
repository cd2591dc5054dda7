/* How stated errors compare with true ones, over many results. */
#ifndef KOF_TESTS_ERROR_BARS_H
#define KOF_TESTS_ERROR_BARS_H

#include "support.h"

typedef struct {
    size_t count;
    double ratio[20000]; /* stated over true */
} error_bars;

void error_bars_add(error_bars *bars, result got, result exact);

/* They cover the true error 95% of the time, at a median of at most 300 times it. */
void error_bars_judge(error_bars *bars);

#endif
