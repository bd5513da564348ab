/* A host's arrays and objects on either of two twin grids, so that one code makes both results. */
#ifndef TESTS_MPI_HOST_H
#define TESTS_MPI_HOST_H

#include "mpi/world.h"

/* This rank's values, within a layer of NaN that the library must leave alone. */
struct array {
    double *memory, *first;
    ptrdiff_t strides[3];
    size_t size;
};

enum flow { FLOW_FORMULA, FLOW_SEPARABLE, FLOW_CELLS, FLOW_FACES, FLOW_TWO_TIMES, FLOW_KINDS };

struct settings {
    sdpls_scheme scheme;
    enum flow flow;
    int source; /* an sdpls_source_kind, or -1 for none */
    int band;
    double centre[3], radius; /* of a drop that is not quite round */
};

struct host {
    int dim;
    const struct settings *settings;
    struct array phi_array, components[2][3];
    sdpls_field *phi;
    sdpls_velocity *velocity;
    sdpls_stepper *stepper;
    int calls_to_failure; /* of the velocity's callback; 0 for never */
};

/* Odd ranks of a distributed grid keep their arrays in the other order. */
void open_host(struct host *host, sdpls_grid *grid, const struct settings *settings);
void close_host(struct host *host);

#endif
