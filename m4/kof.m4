# KOF_FIND_LIBRARY(VARIABLE, CANDIDATES, OTHER-LIBS, INCLUDES, BODY)
# Sets VARIABLE_LIBS to the first of the quoted CANDIDATES with which the program links, or to "no".
# A value that the user gave is the only candidate.
AC_DEFUN([KOF_FIND_LIBRARY], [
  kof_saved_CPPFLAGS=$CPPFLAGS kof_saved_LIBS=$LIBS kof_found=no
  CPPFLAGS="$$1_CFLAGS $CPPFLAGS"
  AC_MSG_CHECKING([how to link $1])
  for kof_candidate in $2; do
    test -z "$$1_LIBS" || kof_candidate=$$1_LIBS
    LIBS="$kof_candidate $3 $kof_saved_LIBS"
    AC_LINK_IFELSE([AC_LANG_PROGRAM([$4], [$5])], [kof_found=$kof_candidate; break])
  done
  AC_MSG_RESULT([$kof_found])
  $1_LIBS=$kof_found CPPFLAGS=$kof_saved_CPPFLAGS LIBS=$kof_saved_LIBS
])

# KOF_WITH_PREFIX(OPTION, VARIABLE, NAME)
# Adds --with-OPTION=PREFIX and the variables VARIABLE_CFLAGS and VARIABLE_LIBS. Sets kof_where to
# the linker flags for that prefix, which also record it as a run-time path.
AC_DEFUN([KOF_WITH_PREFIX], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--with-$1=PREFIX], [where $3 is installed])])
  AC_ARG_VAR([$2_CFLAGS], [compiler flags for $3])
  AC_ARG_VAR([$2_LIBS], [linker flags for $3, in place of the search])
  kof_where=
  AS_CASE([$with_$1],
    [no], [AC_MSG_ERROR([$3 is required])],
    [''|yes], [],
    [-*], [$2_LIBS=$with_$1],
    [test -d "$with_$1" || AC_MSG_ERROR([--with-$1=$with_$1 for $3 is not a directory])
     $2_CFLAGS="$$2_CFLAGS -I$with_$1/include"
     for kof_dir in "$with_$1/lib" "$with_$1/lib64" "$with_$1"; do
       if ls "$kof_dir"/lib*.so* >/dev/null 2>&1 || ls "$kof_dir"/lib*.a >/dev/null 2>&1; then
         kof_where="$kof_where -L$kof_dir -Wl,-rpath,$kof_dir"
       fi
     done
     test -n "$kof_where" || AC_MSG_ERROR([--with-$1=$with_$1 holds no library for $3])])
])

# KOF_IF_FLAGS_WORK(FLAGS, ACTION)
AC_DEFUN([KOF_IF_FLAGS_WORK], [
  kof_saved_CFLAGS=$CFLAGS
  CFLAGS="$CFLAGS -Werror $1"
  AC_MSG_CHECKING([whether $CC takes $1])
  AC_COMPILE_IFELSE([AC_LANG_SOURCE([[int main(void) { return 0; }]])], [kof_works=yes], [kof_works=no])
  AC_MSG_RESULT([$kof_works])
  CFLAGS=$kof_saved_CFLAGS
  AS_IF([test $kof_works = yes], [$2])
])

# KOF_OPTIONAL(OPTION, NAME, TEST, HELP)
# Adds --with-OPTION and the conditional HAVE_NAME. TEST sets have_OPTION to yes if it is there.
AC_DEFUN([KOF_OPTIONAL], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--with-$1], [$4 (default: if found)])])
  have_$1=no
  AS_IF([test "$with_$1" != no], [$3])
  AS_IF([test "$with_$1" = yes && test $have_$1 = no],
    [AC_MSG_ERROR([--with-$1 was given, but $2 was not found; see config.log])])
  AM_CONDITIONAL([HAVE_$2], [test $have_$1 = yes])
])
