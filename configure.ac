AC_PREREQ([2.69])
AC_INIT([libsdpls], [1.0.0])
AC_CONFIG_SRCDIR([include/sdpls.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux/m4])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
LT_INIT
LT_LIB_M
AC_OPENMP
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

AS_CASE([$host_cpu], [x86_64], [x86_kernels=yes], [x86_kernels=no])
AM_CONDITIONAL([X86_KERNELS], [test "$x86_kernels" = yes])

PKG_CHECK_MODULES([CHECK], [check], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])

AC_CONFIG_FILES([Makefile sdpls.pc])
AC_OUTPUT
