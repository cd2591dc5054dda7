AC_PREREQ([2.69])
AC_INIT([kof], [1.2.0])
AC_CONFIG_SRCDIR([abi/kof/kof.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([foreign subdir-objects no-define tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

dnl Autoconf clears away core dumps with "rm -f core ...", which complains about the directory.
rm () { test "$[]2" != core || { shift 2; set -- -f "$[]@"; }; command rm "$[]@"; }

AC_PROG_CC
dnl Only the benchmark needs C++. Libtool skips its C++ tests if CXX is "no".
AC_PROG_CXX
AC_LANG_PUSH([C++])
AC_COMPILE_IFELSE([AC_LANG_PROGRAM()], [], [CXX=no])
AC_LANG_POP([C++])
AC_SYS_LARGEFILE
AM_PROG_AR
dnl The plugins are found relative to the shared library, so there is no static one.
LT_INIT([dlopen disable-static])
AS_IF([test "$enable_shared" != yes], [AC_MSG_ERROR([kof works only as a shared library])])
AC_CHECK_TOOL([PKG_CONFIG], [pkg-config], [false])
AC_CHECK_PROGS([PYTHON], [python3], [false])

AC_SEARCH_LIBS([dlopen], [dl], [], [AC_MSG_ERROR([dlopen was not found])])
AC_SEARCH_LIBS([pthread_create], [pthread], [], [AC_MSG_ERROR([POSIX threads were not found])])
dnl Build scripts may still pass this option, although the threads are POSIX threads.
AC_ARG_ENABLE([openmp], [AS_HELP_STRING([--disable-openmp], [has no effect])])

dnl ---- What differs between systems ----
AC_CHECK_DECLS([RTLD_DI_ORIGIN], [], [], [[#define _GNU_SOURCE 1
#include <dlfcn.h>]])
KOF_IF_FLAGS_WORK([-fno-semantic-interposition],
  [AC_SUBST([NO_INTERPOSITION], [-fno-semantic-interposition])])
dnl ORIGIN is what a run path calls the program's own directory, as make must read it.
dnl Mach-O has no symbol versions, although some of its linkers pass over the flag in silence.
AS_CASE([$host_os],
  [darwin*], [ORIGIN=@loader_path SONAME=libkof.1.dylib],
  [ORIGIN='$$ORIGIN' SONAME=libkof.so.1
   echo 'V { global: main; };' >conftest.map
   KOF_IF_FLAGS_WORK([-Wl,--version-script=conftest.map], [version_script=yes])])
AM_CONDITIONAL([HAVE_VERSION_SCRIPT], [test "$version_script" = yes])
AC_SUBST([ORIGIN])
AC_SUBST([SONAME])

dnl ---- Vector paths: each is compiled for its own instruction set, and chosen at run time ----
vector_paths=baseline
AS_CASE([$host_cpu], [x86_64],
  [KOF_IF_FLAGS_WORK([-mavx512f -mavx512dq -mfma], [vector_paths="baseline avx2 avx512"])])
AS_IF([test "$vector_paths" != baseline], [AC_DEFINE([HAVE_X86_PATHS], [1])], [AC_DEFINE([HAVE_X86_PATHS], [0])])
AM_CONDITIONAL([HAVE_X86_PATHS], [test "$vector_paths" != baseline])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [strict warnings, as errors])])
WARNINGS="-Wall -Wextra"
AS_IF([test "$enable_werror" = yes],
  [WARNINGS="$WARNINGS -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes"
   WARNINGS="$WARNINGS -Wformat=2 -Wundef -Wvla -Werror"])
AC_SUBST([WARNINGS])

dnl ---- Required libraries ----
missing= chosen_blas=$BLAS_LIBS${with_blas@%:@yes}
dnl Flags that are given for LAPACKE may name the BLAS as well, and then no other is wanted.
AS_CASE([$with_lapacke], [-*], [LAPACKE_LIBS=$with_lapacke])
AS_IF([test -z "$BLAS_LIBS$with_blas" && test -n "$LAPACKE_LIBS"],
  [KOF_FIND_LIBRARY([BLAS], ["$LAPACKE_LIBS"], [-lm], [[char dgemm_(void);]], [[return dgemm_();]])
   test "$BLAS_LIBS" != no || BLAS_LIBS=])
KOF_REQUIRED([blas], [BLAS], [-lopenblas -lflexiblas -lmkl_rt -lblis -lblas], [-lm],
  [[char dgemm_(void);]], [[return dgemm_();]], [OpenBLAS (libopenblas-dev)])

dnl Some builds of a BLAS hold LAPACKE and its header too; the candidate "" finds that.
LAPACKE_CFLAGS="$LAPACKE_CFLAGS $BLAS_CFLAGS"
KOF_REQUIRED([lapacke], [LAPACKE], ["" -llapacke "-llapacke -llapack" -lopenblas], [$BLAS_LIBS -lm],
  [[#include <lapacke.h>]], [[return LAPACKE_dgelsy_work(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);]],
  [liblapacke-dev])

dnl GSL's own CBLAS is slow. It is named only if the site's BLAS has none, and then last.
AS_IF([test -z "$with_gsl$GSL_LIBS" && $PKG_CONFIG --exists gsl &&
       test -n "`$PKG_CONFIG --libs-only-L gsl | tr -d ' '`"],
  [with_gsl=`$PKG_CONFIG --variable=prefix gsl`])
KOF_REQUIRED([gsl], [GSL], [-lgsl "-lgsl -lgslcblas"], [$BLAS_LIBS -lm],
  [[#include <gsl/gsl_fft_complex.h>]], [[return gsl_fft_complex_radix2_backward(0, 1, 1);]],
  [libgsl-dev])

AS_IF([test -n "$missing"], [AC_MSG_ERROR([these libraries are missing or do not link (see config.log):$missing])])
KOF_CHECK_BLAS

dnl ---- Optional parts ----
AC_ARG_VAR([MPI_CFLAGS], [compiler flags for MPI])
AC_ARG_VAR([MPI_LIBS], [linker flags for MPI, in place of the search])
AC_ARG_VAR([MPICC], [the MPI compiler wrapper, which is asked for its flags])
KOF_OPTIONAL([mpi], [MPI], [
  : ${MPICC=mpicc}
  dnl Open MPI's wrapper and MPICH's both answer -show with the compiler and then the flags.
  kof_flags=`$MPICC -show 2>/dev/null | sed 's/^[[^ ]]* //'`
  kof_libs=
  for kof_flag in $kof_flags; do
    AS_CASE([$kof_flag], [-I*], [MPI_CFLAGS="$MPI_CFLAGS -isystem `echo "$kof_flag" | cut -c3-`"],
      [kof_libs="$kof_libs $kof_flag"])
  done
  KOF_FIND_LIBRARY([MPI], ["$kof_libs "], [], [[#include <mpi.h>]], [[return MPI_Finalize();]])
  test "$MPI_LIBS" = no || have_mpi=yes], [build kof-mpi])

AC_ARG_VAR([CHECK_CFLAGS], [compiler flags for the Check test framework])
AC_ARG_VAR([CHECK_LIBS], [linker flags for Check, in place of the search])
KOF_OPTIONAL([check], [CHECK], [
  CHECK_CFLAGS="$CHECK_CFLAGS `$PKG_CONFIG --cflags check 2>/dev/null`"
  KOF_FIND_LIBRARY([CHECK], ["`$PKG_CONFIG --libs check 2>/dev/null` " -lcheck], [-lm],
    [[#include <check.h>]], [[tcase_set_tags(tcase_create(""), "");]])
  test "$CHECK_LIBS" = no || have_check=yes], [build the library's tests])

AC_ARG_VAR([ADOLC_CFLAGS], [compiler flags for ADOL-C])
AC_ARG_VAR([ADOLC_LIBS], [linker flags for ADOL-C, in place of the search])
KOF_OPTIONAL([adolc], [ADOLC], [
  AC_LANG_PUSH([C++])
  KOF_FIND_LIBRARY([ADOLC], [-ladolc], [], [[#include <adolc/adolc.h>]], [[trace_on(0);]])
  AC_LANG_POP([C++])
  test "$ADOLC_LIBS" = no || have_adolc=yes], [time ADOL-C in the benchmark])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

AC_MSG_NOTICE([

  kof $PACKAGE_VERSION
  prefix         $prefix
  compiler       $CC $CFLAGS
  vector paths   $vector_paths
  BLAS           $BLAS_LIBS
  BLAS that runs $blas_file
  LAPACKE        ${LAPACKE_LIBS:-part of the BLAS}
  GSL            $GSL_LIBS
  kof-mpi        $have_mpi
  Check tests    $have_check
  ADOL-C bench   $have_adolc
])
