/* Calls into LAPACK stand between these two, which keep OpenBLAS from hanging the host.
 *
 * OpenBLAS stops its threads at a fork even if they are at work, and their caller then waits for
 * ever. So a fork waits until no thread is between the two. And when OpenBLAS cannot map its work
 * buffer, it tries again for ever. So a call goes ahead only if there is room for that buffer. */
#ifndef KOF_CORE_BLAS_H
#define KOF_CORE_BLAS_H

#include "status.h"

/* May wait for other threads to leave. After KOF_OK, call nothing but LAPACK until blas_leave. */
kof_status blas_enter(char *why);
void blas_leave(void);

#endif
