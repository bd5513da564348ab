# Builds the solver against an installed libsdpls. Copy this folder and run make in the copy.
# If pkg-config does not find the library, set PKG_CONFIG_PATH to PREFIX/lib/pkgconfig.
PKG_CONFIG ?= pkg-config
MPIFC ?= $(or $(shell $(PKG_CONFIG) --variable=mpifort sdpls-mpi),mpifort)
FCFLAGS ?= -O3
HYPRE_LIBS ?= -lHYPRE

# Each module comes after those that it uses.
two-phase-3d: $(addsuffix .f90,problem mesh coupling advection viscosity poisson flow report main)
	$(MPIFC) $(FCFLAGS) $(LDFLAGS) -o $@ $^ \
	    $(shell $(PKG_CONFIG) --cflags --libs sdpls-fortran sdpls-mpi) $(HYPRE_LIBS) \
	    -Wl,-rpath,$(shell $(PKG_CONFIG) --variable=libdir sdpls)

clean:
	rm -f two-phase-3d *.mod

.PHONY: clean
