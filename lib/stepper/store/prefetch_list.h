/* Lists what the next tile will read, for the kernels to fetch while they work on this one. A
 * missing or needless entry costs time, and changes no result. */
#ifndef SDPLS_STEPPER_STORE_PREFETCH_LIST_H
#define SDPLS_STEPPER_STORE_PREFETCH_LIST_H

#include "stepper/store/gather.h"

/* Room for phi's neighbours, and two more copies of it. */
enum { MOST_PIECES = 6 * TILE_CELLS / PIECE_VALUES };

struct prefetch_list {
    int count;
    const double *pieces[MOST_PIECES];
};

static inline struct lookahead prefetch_list_start(struct prefetch_list *list)
{
    return (struct lookahead){.next = list->pieces, .end = list->pieces + list->count};
}

/* The active tile after this one. Meanwhile the record of the one after that is fetched. */
const struct tile *sdpls_tile_after(const struct tiles *tiles, int64_t item);

/* What gathering a tile reads, and gathering the one before it did not. */
void sdpls_prefetch_neighbours(struct prefetch_list *list, const struct gather *gather,
                               const struct tile *tile);

/* The parts of an array of a tile's size that hold moving cells. */
void sdpls_prefetch_cells(struct prefetch_list *list, const struct tile *tile,
                          const double *values);

void sdpls_prefetch_flow(struct lookahead *ahead, struct flow_layout layout,
                         const struct tile *tile, const double *flow);

#endif
