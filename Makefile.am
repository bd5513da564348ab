# One Makefile for the whole tree; each folder's files.am lists its own files.
ACLOCAL_AMFLAGS = -I build-aux/m4

AM_CPPFLAGS = -I$(top_srcdir)/include -D_DEFAULT_SOURCE $(DEBUG_CPPFLAGS)
# Results must not depend on where the compiler chooses to fuse a product with a sum.
AM_CFLAGS = -std=c11 -ffp-contract=off -Wall -Wextra

# All our libraries are released together; doc/compatibility.md says how the numbers change.
library_ldflags = -version-info 2:0:1 -no-undefined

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
include tests/abi/files.am
include tests/emulated/files.am
include tests/install/files.am
include doc/files.am

EXTRA_DIST += README.md CONTRIBUTING.md CITATION.cff build-aux/check-layout build-aux/check-listings \
	build-aux/common.sh build-aux/lint build-aux/quickstart

# In the folders that it searches, the loader finds only what is in its cache.
install-exec-hook:
if LOADER_SEARCHES_LIBDIR
	test -n "$(DESTDIR)" || PATH="$$PATH:/sbin" ldconfig || \
	    echo "Run ldconfig as root, so that programs find libsdpls."
endif

# Automake removes files but no folders; rmdir takes ours if nothing else was put in them.
uninstall-hook:
	find "$(DESTDIR)$(sdplsincludedir)" "$(DESTDIR)$(libdir)/sdpls" \
	    "$(DESTDIR)$(docdir)/examples" -depth -type d -exec rmdir {} \; 2>/dev/null || true
	rmdir "$(DESTDIR)$(docdir)" 2>/dev/null || true
