/* libkof reaches the BLAS only through LAPACKE. Many linkers drop a library that is never named,
 * and the BLAS that LAPACKE or GSL brings along would then run in place of the chosen one. */
void dgemm_(void);

__attribute__((used)) static void (*const keeps_the_blas_linked)(void) = dgemm_;
