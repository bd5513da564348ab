# SDPLS_PART(NAME, FOUND, NEEDS)
# Enters an optional part in the summary. FOUND is a shell word that is `yes` if the part is built;
# NEEDS tells the user what to install otherwise.
AC_DEFUN([SDPLS_PART], [
AS_IF([test "x$2" = xyes],
      [sdpls_built="$sdpls_built
  $1"],
      [sdpls_left_out="$sdpls_left_out
  $1: needs $3"])])

# SDPLS_EXTRA(NAME, FOUND, NEEDS)
# The same for a part that no test needs, which --with-everything does not demand.
AC_DEFUN([SDPLS_EXTRA], [
AS_IF([test "x$2" = xyes],
      [SDPLS_PART([$1], [yes])],
      [sdpls_extras_left_out="$sdpls_extras_left_out
  $1: needs $3"])])

# SDPLS_REQUIRE_PARTS
# Adds --with-everything, so that a test run cannot pass because a part was quietly left out.
AC_DEFUN([SDPLS_REQUIRE_PARTS], [
AC_ARG_WITH([everything],
            [AS_HELP_STRING([--with-everything], [fail if an optional part must be left out])])
AS_IF([test "x$with_everything" = xyes && test -n "$sdpls_left_out"],
      [AC_MSG_ERROR([--with-everything was given, but these parts are left out:$sdpls_left_out])])])

# SDPLS_SUMMARY
# Prints what is built and what is left out.
AC_DEFUN([SDPLS_SUMMARY], [
sdpls_left_out=$sdpls_left_out$sdpls_extras_left_out
cat >&AS_MESSAGE_FD <<END

$PACKAGE_NAME $PACKAGE_VERSION is configured for $prefix
Compiler: $CC $CFLAGS
Libraries: shared $enable_shared, static $enable_static
Optional parts built:${sdpls_built:- none}
Left out:${sdpls_left_out:- nothing}
END
AS_CASE([" $CC $CFLAGS "], [*" -O"*], [],
        [AC_MSG_WARN([CFLAGS has no -O2, so the library will be many times slower than it can be])])
])
