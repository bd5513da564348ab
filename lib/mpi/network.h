/* The core's transport, on MPI. */
#ifndef SDPLS_MPI_NETWORK_H
#define SDPLS_MPI_NETWORK_H

#include "comm/comm.h"

#include <mpi.h>

struct network {
    MPI_Comm comm;     /* our own duplicate */
    int largest_count; /* what one MPI call takes; longer arrays go in pieces of this length */
    int64_t messages, bytes, collectives;
};

/* Duplicates an intracommunicator. Collective, and all ranks get the same status. */
sdpls_status sdpls_network_open(MPI_Comm comm, struct comm *transport);

/* NULL if the transport did not come from sdpls_network_open. */
struct network *sdpls_network_of(const struct comm *transport);

#endif
