/* One process plays one rank among many, on a mock network that counts what the rank receives. */
#ifndef BENCH_LONE_RANK_H
#define BENCH_LONE_RANK_H

#include <sdpls.h>

enum { RANK_CELLS = 32 };

/* Running totals of all such ranks. Bytes received include those of broadcasts and reductions. */
struct rank_costs {
    int64_t messages, bytes_received, allocations, bytes_allocated;
};
extern struct rank_costs rank_costs;

/* The part of rank (1, 1, 1) in a cube of `per_axis`^3 ranks, each with RANK_CELLS^3 cells in a box
 * of edge 1, and on it a drop. All others are taken to hold the same: what arrives from one side is
 * what left by the opposite one, and another rank's broadcast leaves the buffer as it was. */
sdpls_status lone_rank_create(int per_axis, sdpls_grid **grid, sdpls_field **phi);

#endif
