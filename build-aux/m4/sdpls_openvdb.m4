# SDPLS_OPENVDB
# Looks for OpenVDB, which only the benchmark uses. Its headers take long to compile, so only
# their presence is checked.
AC_DEFUN([SDPLS_OPENVDB], [
AC_ARG_WITH([openvdb], [AS_HELP_STRING([--without-openvdb], [benchmark without OpenVDB])])
have_openvdb=no
AS_IF([test "x$with_openvdb" != xno], [
  AC_MSG_CHECKING([for OpenVDB])
  AC_LANG_PUSH([C++])
  sdpls_saved_libs=$LIBS
  # Some builds of OpenVDB take their half-precision type from Imath.
  LIBS="-lImath $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM], [OPENVDB_LIBS=-lImath], [OPENVDB_LIBS=])
  OPENVDB_LIBS="-lopenvdb -ltbb $OPENVDB_LIBS"
  LIBS="$OPENVDB_LIBS $sdpls_saved_libs"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[
#if !__has_include(<openvdb/openvdb.h>) || !__has_include(<tbb/global_control.h>) || \
    !__has_include(<boost/version.hpp>)
#error missing
#endif]])], [have_openvdb=yes])
  LIBS=$sdpls_saved_libs
  AC_LANG_POP([C++])
  AC_MSG_RESULT([$have_openvdb])])
AC_SUBST([OPENVDB_LIBS])
AM_CONDITIONAL([HAVE_OPENVDB], [test "$have_openvdb" = yes])
SDPLS_EXTRA([benchmark against OpenVDB], [$have_openvdb], [OpenVDB (libopenvdb-dev)])
])
