# Builds the examples against an installed libsdpls. Copy this folder and run make in the copy.
# If pkg-config does not find the library, set PKG_CONFIG_PATH to PREFIX/lib/pkgconfig.
PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2

# $(call libs,PACKAGES) links them so that the programs run from any prefix.
libs = $(shell $(PKG_CONFIG) --libs $(1)) -Wl,-rpath,$(shell $(PKG_CONFIG) --variable=libdir sdpls)
have = $(shell $(PKG_CONFIG) --exists $(1) && echo yes)

packages = sdpls
link_c = $(CC) -I. $(shell $(PKG_CONFIG) --cflags $(packages)) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) \
	-o $@ $(filter %.c,$^) $(call libs,$(packages)) $(LDLIBS) -lm
common = $(wildcard common/*.[ch])

.DEFAULT_GOAL = all

programs = first
first: first.c
	$(link_c)

programs += inflow
inflow: inflow.c $(common)
	$(link_c)

programs += crystal/crystal stl/stl
crystal/crystal: $(wildcard crystal/*.[ch]) $(common)
	$(link_c)
stl/stl: $(wildcard stl/*.[ch]) $(common)
	$(link_c)

# The two-phase solver needs CHOLMOD. If that lies elsewhere, set these two.
CHOLMOD_CFLAGS ?= $(shell $(PKG_CONFIG) --cflags CHOLMOD 2>/dev/null || echo -I/usr/include/suitesparse)
CHOLMOD_LIBS ?= $(shell $(PKG_CONFIG) --libs CHOLMOD 2>/dev/null || echo -lcholmod)
programs += $(shell $(CC) $(CHOLMOD_CFLAGS) $(CPPFLAGS) -E two-phase/cholesky.c -I. \
	$(shell $(PKG_CONFIG) --cflags sdpls) >/dev/null 2>&1 && echo two-phase/two-phase)
two-phase/two-phase: $(wildcard two-phase/*.[ch] two-phase/cases/*.c) $(common)
	$(link_c) $(CHOLMOD_CFLAGS) $(CHOLMOD_LIBS)

programs += vortex periodic linear3d standard
vortex periodic linear3d standard: %: %.c $(wildcard driver/*.[ch]) $(common)
	$(link_c)

# Each further example adds itself to `programs` above this line.
all: $(programs)

clean:
	rm -f $(programs)

.PHONY: all clean
