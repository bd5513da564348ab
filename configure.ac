AC_PREREQ([2.69])
AC_INIT([libsdpls], [1.1.0])
AC_CONFIG_SRCDIR([include/sdpls.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux/m4])
AM_INIT_AUTOMAKE([1.14 foreign tar-ustar subdir-objects -Wall])
AM_SILENT_RULES([yes])

m4_ifndef([AX_CHECK_LINK_FLAG], [m4_fatal([install the Autoconf Archive (autoconf-archive)])])
m4_ifndef([PKG_INSTALLDIR], [m4_fatal([install pkg-config])])

AC_PROG_CC
AC_PROG_CXX
AC_PROG_FC
AM_PROG_AR
LT_INIT
LT_LIB_M
SDPLS_REFUSE_FAST_MATH
SDPLS_TRAPPING_MATH
SDPLS_VERSION_SCRIPT
SDPLS_RUN_PATH
SDPLS_OPENMP
SDPLS_PART([threads], [$have_openmp], [OpenMP (for clang: libomp-dev)])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

AS_CASE([$host_cpu], [x86_64], [x86_kernels=yes], [x86_kernels=no])
AM_CONDITIONAL([X86_KERNELS], [test "$x86_kernels" = yes])

PKG_CHECK_MODULES([CHECK], [check], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])
SDPLS_PART([unit tests], [$have_check], [Check (check)])

SDPLS_HOSTS
SDPLS_CHOLMOD
SDPLS_HYPRE
SDPLS_OPENVDB

SDPLS_ASSERTIONS
SDPLS_WERROR
AC_CONFIG_FILES([Makefile lib/libsdpls.map sdpls.pc])
SDPLS_REQUIRE_PARTS
AC_OUTPUT
SDPLS_SUMMARY
