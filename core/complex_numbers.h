/* <complex.h>, with CMPLX for every compiler. glibc defines that only for GCC. */
#ifndef KOF_CORE_COMPLEX_NUMBERS_H
#define KOF_CORE_COMPLEX_NUMBERS_H

#include <complex.h>

#ifndef CMPLX
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

#endif
