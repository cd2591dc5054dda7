# KOF_WHOSE_BLAS(VARIABLE, LIBS, CALL)
# Runs a program that is linked with LIBS, and sets VARIABLE to the file whose dgemm_ LAPACK would
# call. It is "a static library" if no shared one has it, and empty if the program cannot run.
# CALL is never made: it only keeps its library in the link.
AC_DEFUN([KOF_WHOSE_BLAS], [
  kof_saved_LIBS=$LIBS
  LIBS="$2 -lm $LIBS"
  AC_RUN_IFELSE([AC_LANG_SOURCE([[
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
char dgemm_(void), LAPACKE_dgelsy_work(void);
int main(int argc, char **argv)
{
    Dl_info found;
    void *scope = RTLD_NEXT, *symbol;
    FILE *answer = fopen("conftest.blas", "w");
#ifdef __APPLE__ /* Here a library calls only what it was itself linked with. */
    if ((symbol = dlsym(scope, "dgelsy_")) && dladdr(symbol, &found))
        scope = dlopen(found.dli_fname, RTLD_LAZY);
#endif
    symbol = dlsym(scope, "dgemm_");
    fputs(symbol && dladdr(symbol, &found) ? realpath(found.dli_fname, NULL) : "a static library",
          answer);
    return argc > 1 && argv ? dgemm_() + $3 : fclose(answer);
}]])], [$1=`cat conftest.blas`], [$1=], [$1=])
  rm -f conftest.blas
  LIBS=$kof_saved_LIBS
])

# KOF_CHECK_BLAS
# Sets blas_file to the BLAS that libkof will run, and stops if $chosen_blas asked for another.
AC_DEFUN([KOF_CHECK_BLAS], [
  AC_MSG_CHECKING([which BLAS runs])
  KOF_WHOSE_BLAS([kof_alone], [$BLAS_LIBS], [0])
  KOF_WHOSE_BLAS([blas_file], [$LAPACKE_LIBS $BLAS_LIBS $GSL_LIBS], [LAPACKE_dgelsy_work()])
  AS_IF([test -z "$blas_file"], [kof_alone= blas_file="unknown, since no test program could be run"])
  AC_MSG_RESULT([$blas_file])
  AS_IF([test -n "$chosen_blas" && test -n "$kof_alone" && test "$kof_alone" != "$blas_file"],
    [AC_MSG_ERROR([the chosen BLAS is $kof_alone, but with LAPACKE ($LAPACKE_LIBS) the one that runs is $blas_file.
  Choose a shared BLAS and a LAPACKE that holds none, or static copies of BLAS, LAPACK and LAPACKE.])])
])
