# SDPLS_CHOLMOD
# Looks for the sparse solver of the two-phase example. SuiteSparse has had a .pc file only since
# its release 7, so the usual places are tried too.
AC_DEFUN([SDPLS_CHOLMOD], [
AC_ARG_WITH([cholmod],
    [AS_HELP_STRING([--without-cholmod], [leave out the two-phase flow example])])
have_cholmod=no
AS_IF([test "$with_cholmod" != no], [
    PKG_CHECK_MODULES([CHOLMOD], [CHOLMOD], [], [
        : "${CHOLMOD_CFLAGS:=-isystem /usr/include/suitesparse}"
        : "${CHOLMOD_LIBS:=-lcholmod}"])
    sdpls_cppflags=$CPPFLAGS sdpls_libs=$LIBS
    CPPFLAGS="$CPPFLAGS $CHOLMOD_CFLAGS" LIBS="$CHOLMOD_LIBS $LIBS"
    AC_MSG_CHECKING([whether a program links with $CHOLMOD_LIBS])
    AC_LINK_IFELSE(
        [AC_LANG_PROGRAM([[#include <cholmod.h>]],
                         [[cholmod_common common; return !cholmod_start(&common);]])],
        [have_cholmod=yes])
    AC_MSG_RESULT([$have_cholmod])
    CPPFLAGS=$sdpls_cppflags LIBS=$sdpls_libs])
AS_IF([test "$with_cholmod" = yes && test "$have_cholmod" = no],
    [AC_MSG_ERROR([CHOLMOD is missing; install it, or set CHOLMOD_CFLAGS and CHOLMOD_LIBS])])
AM_CONDITIONAL([HAVE_CHOLMOD], [test "$have_cholmod" = yes])
SDPLS_PART([two-phase example], [$have_cholmod], [CHOLMOD (libsuitesparse-dev)])
])
