# Builds these hosts against an installed libsdpls, as far as its optional parts are installed.
# If pkg-config does not find the library, set PKG_CONFIG_PATH to PREFIX/lib/pkgconfig.
PKG_CONFIG ?= pkg-config
MPIFC ?= $(or $(shell $(PKG_CONFIG) --variable=mpifort sdpls-mpi),mpifort)
ifeq ($(origin FC),default)
FC = gfortran
endif
CFLAGS ?= -O2
CXXFLAGS ?= -O2
FCFLAGS ?= -O2

flags = $(shell $(PKG_CONFIG) --cflags --libs $(1))
with = $(if $(shell $(PKG_CONFIG) --exists $(1) && echo yes),$(2))

all: lambda $(call with,sdpls-mpi,slabs) $(call with,sdpls-fortran,halos) \
	$(call with,sdpls-fortran sdpls-mpi,halos-mpi)

lambda: lambda.cpp
	$(CXX) $(CXXFLAGS) -o $@ $< $(call flags,sdpls)

slabs: slabs.c
	$(CC) $(CFLAGS) -o $@ $< $(call flags,sdpls-mpi)

halos: halos.f90
	$(FC) $(FCFLAGS) -o $@ $< $(call flags,sdpls-fortran)

halos-mpi: halos-mpi.f90
	$(MPIFC) $(FCFLAGS) -o $@ $< $(call flags,sdpls-fortran sdpls-mpi)

clean:
	rm -f lambda slabs halos halos-mpi

.PHONY: all clean
