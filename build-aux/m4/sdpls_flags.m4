# SDPLS_REFUSE_FAST_MATH
# Also sets IEEE_LDFLAGS, for the end of a library's link. With -Ofast, from LDFLAGS or FCFLAGS, the
# compiler would add code that turns on flush-to-zero in every host; a later level cancels that.
AC_DEFUN([SDPLS_REFUSE_FAST_MATH], [
AC_MSG_CHECKING([whether $CC keeps to IEEE arithmetic])
sdpls_cppflags=$CPPFLAGS
CPPFLAGS="-I$srcdir/lib -ffp-contract=off $CPPFLAGS"
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include "base/ieee.h"]])],
                  [AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])
AC_MSG_ERROR([-Ofast, -ffast-math and their like remove the checks for NaN and make results
depend on the layout; take them out of CFLAGS. Your own program may keep them.])])
CPPFLAGS=$sdpls_cppflags
AC_SUBST([IEEE_LDFLAGS], [-O2])])

# SDPLS_TRAPPING_MATH
# Sets TRAPPING_CFLAGS. Without it clang compares a number before the test that it is no NaN, which
# stops a host that traps floating-point exceptions.
AC_DEFUN([SDPLS_TRAPPING_MATH], [
AX_CHECK_COMPILE_FLAG([-ftrapping-math], [TRAPPING_CFLAGS=-ftrapping-math], [], [-Werror])
AC_SUBST([TRAPPING_CFLAGS])])

# SDPLS_WERROR
# Adds --enable-werror. Call it after all checks, whose programs are not free of warnings.
AC_DEFUN([SDPLS_WERROR], [
AC_ARG_ENABLE([werror],
              [AS_HELP_STRING([--enable-werror], [turn on more warnings, and make them errors])])
AS_IF([test "x$enable_werror" = xyes], [
    sdpls_strict="-Wall -Wextra -Wconversion -Werror"
    CFLAGS="$CFLAGS $sdpls_strict"
    CXXFLAGS="$CXXFLAGS $sdpls_strict"
    dnl Other Fortran compilers do not know these flags.
    AS_IF([test "x$ac_cv_fc_compiler_gnu" = xyes], [FCFLAGS="$FCFLAGS $sdpls_strict"])])])

# SDPLS_ASSERTIONS
# Adds --enable-debug, and sets DEBUG_CPPFLAGS.
AC_DEFUN([SDPLS_ASSERTIONS], [
AC_ARG_ENABLE([debug], [AS_HELP_STRING([--enable-debug], [turn on the library's assertions])])
AS_IF([test "x$enable_debug" = xyes], [DEBUG_CPPFLAGS=-DSDPLS_DEBUG])
AC_SUBST([DEBUG_CPPFLAGS])])
