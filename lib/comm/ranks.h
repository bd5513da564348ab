/* Collective operations, which do nothing on a serial grid.
 *
 * No rank may leave a collective call alone. So whatever can fail on one rank only (an argument,
 * an allocation, a value, a callback) passes through sdpls_ranks_agree before the next message. */
#ifndef SDPLS_COMM_RANKS_H
#define SDPLS_COMM_RANKS_H

#include "comm/comm.h"
#include "grid/grid.h"

/* A halo of more than `gap` layers may reach this rank's cells, whichever sides are periodic. */
struct peer {
    int64_t gap;
    int rank;
};

sdpls_status sdpls_ranks_share_failure(const sdpls_grid *grid, sdpls_status status);

/* As sdpls_ranks_agree, in the same one message, but also refuses settings whose bytes differ
 * between ranks, calling them `what`. They must have no padding. */
sdpls_status sdpls_ranks_compare(const sdpls_grid *grid, sdpls_status status, const void *settings,
                                 size_t size, const char *what);

/* Gives all ranks the status and message of the lowest rank that failed. Ranks whose boundaries
 * differ would wait for different messages, so that is a failure too. */
static inline sdpls_status sdpls_ranks_agree(const sdpls_grid *grid, sdpls_status status)
{
    sdpls_status shared = sdpls_ranks_share_failure(grid, status);
    return shared != SDPLS_OK ? shared : status;
}

/* In place. */
sdpls_status sdpls_ranks_reduce(const sdpls_grid *grid, enum reduction reduction, void *values,
                                int64_t count);
sdpls_status sdpls_ranks_broadcast(const sdpls_grid *grid, int root, void *bytes, size_t size);

/* The sum of `count` over the lower ranks. It must stay below 2^53. */
sdpls_status sdpls_ranks_count_before(const sdpls_grid *grid, int64_t count, int64_t *before);

/* Gives every rank the records of all, sorted by the int64_t with which each starts. `all` and
 * `total` stay as they are if there are none. Free `all` whatever the status. */
sdpls_status sdpls_ranks_gather_sorted(const sdpls_grid *grid, const void *own, int64_t count,
                                       size_t size, void **all, int64_t *total);

#endif
