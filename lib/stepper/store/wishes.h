/* Lists what the next tile will read, for the kernels to fetch while they work on this one. A
 * missing or needless wish costs time, and changes no result. */
#ifndef SDPLS_STEPPER_STORE_WISHES_H
#define SDPLS_STEPPER_STORE_WISHES_H

#include "stepper/store/gather.h"

struct wish_list {
    int count;
    /* Room for phi's neighbours, two more copies of it, and a flow. */
    const double *pieces[18 * TILE_CELLS / PIECE_VALUES];
};

static inline struct lookahead wish_list_start(struct wish_list *wishes)
{
    return (struct lookahead){wishes->pieces, wishes->pieces + wishes->count};
}

/* The active tile after this one. Meanwhile the record of the one after that is fetched. */
const struct tile *sdpls_tile_after(const struct tiles *tiles, int64_t item);

/* What gathering a tile reads, and gathering the one before it did not. */
void sdpls_wish_neighbours(struct wish_list *wishes, const struct gather *gather,
                           const struct tile *tile);

/* The parts of an array of a tile's size that hold moving cells. */
void sdpls_wish_cells(struct wish_list *wishes, const struct tile *tile, const double *values);

void sdpls_wish_flow(struct wish_list *wishes, struct flow_layout layout, const struct tile *tile,
                     const double *flow);

#endif
