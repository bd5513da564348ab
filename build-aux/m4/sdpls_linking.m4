# SDPLS_VERSION_SCRIPT
# Sets the conditional HAVE_VERSION_SCRIPT.
AC_DEFUN([SDPLS_VERSION_SCRIPT], [
echo 'V { global: *; };' >conftest.map
AX_CHECK_LINK_FLAG([-Wl,--version-script=conftest.map],
                   [have_version_script=yes], [have_version_script=no])
rm -f conftest.map
AM_CONDITIONAL([HAVE_VERSION_SCRIPT], [test "$have_version_script" = yes])])

# SDPLS_RUN_PATH
# Lets a host program start with no LD_LIBRARY_PATH. Where the loader does not search libdir, sets
# RUN_PATH to a flag for sdpls.pc; where it does, sets the conditional LOADER_SEARCHES_LIBDIR.
AC_DEFUN([SDPLS_RUN_PATH], [
AC_ARG_ENABLE([rpath],
              [AS_HELP_STRING([--disable-rpath], [never put a run path into sdpls.pc])])
sdpls_libdir=`
    test "x$prefix" = xNONE && prefix=$ac_default_prefix
    test "x$exec_prefix" = xNONE && exec_prefix=$prefix
    eval "echo \"$libdir\""`
AS_CASE([" $sys_lib_dlsearch_path_spec "],
        [*" $sdpls_libdir "*], [sdpls_searched=yes], [sdpls_searched=no])
AS_IF([test "$sdpls_searched:$enable_shared" = no:yes && test "x$enable_rpath" != xno],
      [RUN_PATH='-Wl,-rpath,${libdir}'])
AC_SUBST([RUN_PATH])
AM_CONDITIONAL([LOADER_SEARCHES_LIBDIR], [test "$sdpls_searched" = yes])])
