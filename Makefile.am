# One Makefile for the whole tree; each folder's files.am lists its own files.
ACLOCAL_AMFLAGS = -I build-aux/m4

AM_CPPFLAGS = -I$(top_srcdir)/include -D_DEFAULT_SOURCE
# Results must not depend on where the compiler chooses to fuse a product with a sum.
AM_CFLAGS = -std=c11 -ffp-contract=off -Wall -Wextra

lib_LTLIBRARIES =
noinst_LTLIBRARIES =
noinst_PROGRAMS =
check_LTLIBRARIES =
check_PROGRAMS =
EXTRA_PROGRAMS =
TESTS =
AM_TESTS_ENVIRONMENT =
EXTRA_DIST =
CLEANFILES =

pkgconfig_DATA = sdpls.pc

include include/files.am
include lib/files.am
include examples/files.am
include tests/files.am
