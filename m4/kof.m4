# KOF_FIND_LIBRARY(VARIABLE, CANDIDATES, OTHER-LIBS, INCLUDES, BODY)
# Sets VARIABLE_LIBS to the first of the quoted CANDIDATES with which the program links, or to "no".
# A value that the user gave is the only candidate. Every -L directory becomes a run-time path.
AC_DEFUN([KOF_FIND_LIBRARY], [
  kof_saved_CPPFLAGS=$CPPFLAGS kof_saved_LIBS=$LIBS kof_found=no
  CPPFLAGS="$$1_CFLAGS $CPPFLAGS"
  AC_MSG_CHECKING([how to link $1])
  if test -n "$$1_LIBS"; then set x "$$1_LIBS"; else set x $2; fi
  shift
  for kof_candidate
  do
    LIBS="$kof_candidate $3 $kof_saved_LIBS"
    AC_LINK_IFELSE([AC_LANG_PROGRAM([$4], [$5])], [kof_found=`echo $kof_candidate`; break])
  done
  AC_MSG_RESULT([${kof_found:-no more flags needed}])
  for kof_flag in `echo " $kof_found" | sed 's/ -L  */ -L/g'`; do
    AS_CASE([$kof_flag], [-L*], [
      kof_dir=`CDPATH= cd "${kof_flag@%:@-L}" 2>/dev/null && pwd` || continue
      AS_CASE(["$kof_found "], [*"-rpath,$kof_dir "*], [], [kof_found="$kof_found -Wl,-rpath,$kof_dir"])])
  done
  $1_LIBS=$kof_found CPPFLAGS=$kof_saved_CPPFLAGS LIBS=$kof_saved_LIBS
])

# KOF_REQUIRED(OPTION, VARIABLE, CANDIDATES, OTHER-LIBS, INCLUDES, BODY, PACKAGE)
# KOF_FIND_LIBRARY with the option --with-OPTION=PREFIX; adds a line to $missing on failure.
# Under a prefix, a candidate counts only if its first library is there, so that the system's copy
# never stands in.
AC_DEFUN([KOF_REQUIRED], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--with-$1=PREFIX], [where $2 is installed])])
  AC_ARG_VAR([$2_CFLAGS], [compiler flags for $2])
  AC_ARG_VAR([$2_LIBS], [linker flags for $2, in place of the search])
  kof_candidates='$3'
  AS_CASE([$with_$1],
    [no], [AC_MSG_ERROR([$2 is required])],
    [''|yes], [],
    [-*], [$2_LIBS=$with_$1],
    [kof_prefix=`CDPATH= cd "$with_$1" 2>/dev/null && pwd` ||
       AC_MSG_ERROR([--with-$1=$with_$1 for $2 is not a directory])
     test ! -d "$kof_prefix/include" || $2_CFLAGS="$$2_CFLAGS -I$kof_prefix/include"
     kof_candidates=
     for kof_candidate in $3; do
       kof_file=`echo "$kof_candidate" | sed -e 's/ .*//' -e 's/^-l/lib/'`
       for kof_dir in "$kof_prefix/lib64" "$kof_prefix/lib" "$kof_prefix"/lib/*-linux-* "$kof_prefix"; do
         if test -f "$kof_dir/$kof_file.so" || test -f "$kof_dir/$kof_file.dylib" ||
            test -f "$kof_dir/$kof_file.a"; then
           kof_candidates="$kof_candidates '-L$kof_dir $kof_candidate'"
         fi
       done
     done])
  eval "set x $kof_candidates"
  shift
  KOF_FIND_LIBRARY([$2], [${1+"$[]@"}], [$4], [$5], [$6])
  AS_IF([test "$$2_LIBS" = no], [$2_LIBS= missing="$missing
  $2: install $7, or give --with-$1=PREFIX, or $2_CFLAGS and $2_LIBS"])
])

# KOF_IF_FLAGS_WORK(FLAGS, ACTION)
AC_DEFUN([KOF_IF_FLAGS_WORK], [
  kof_saved_CFLAGS=$CFLAGS
  CFLAGS="$CFLAGS -Werror $1"
  AC_MSG_CHECKING([whether $CC takes $1])
  AC_LINK_IFELSE([AC_LANG_SOURCE([[int main(void) { return 0; }]])], [kof_works=yes], [kof_works=no])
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
