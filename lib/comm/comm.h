/* The seam between libsdpls and libsdpls-mpi: all that the core asks of a network. It is private,
 * so the two libraries must be of one release. */
#ifndef SDPLS_COMM_COMM_H
#define SDPLS_COMM_COMM_H

#include <sdpls/grid.h>

#include <stdbool.h>
#include <stddef.h>

enum reduction { REDUCE_MAX_DOUBLE, REDUCE_SUM_DOUBLE, REDUCE_MAX_INT64, REDUCE_SUM_INT64 };

struct message {
    int peer;
    bool outgoing;
    double *values;
    int64_t count;      /* an incoming message may be shorter */
    int64_t request[2]; /* the comm's own, so that posting allocates nothing */
};

/* The functions report a failure by sdpls_private_fail. */
struct comm {
    void *context;
    int rank, size;
    sdpls_status (*reduce)(void *context, enum reduction reduction, void *values, int64_t count);
    sdpls_status (*broadcast)(void *context, int root, void *bytes, size_t size);
    sdpls_status (*post)(void *context, struct message *message);
    sdpls_status (*wait)(void *context, struct message *message);
    void (*destroy)(void *context);
};

/* As sdpls_grid_create and sdpls_grid_create_rectilinear, with this rank holding `local_cells` from
 * `first` on. The grid takes the comm over, and destroys it on failure too. Collective. */
SDPLS_API sdpls_status sdpls_private_grid_create(const struct comm *comm, int dim,
                                                 const int64_t cells[], const double lower[],
                                                 const double upper[], const int64_t first[],
                                                 const int64_t local_cells[], sdpls_grid **out);
SDPLS_API sdpls_status sdpls_private_grid_create_rectilinear(
    const struct comm *comm, int dim, const int64_t cells[], const double *const faces[],
    const int64_t first[], const int64_t local_cells[], sdpls_grid **out);

#endif
