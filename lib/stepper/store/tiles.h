/* The stepper's copy of this rank's phi. A tile is either stored, with the channels below, or lies
 * beyond the band, where all its cells are -width or +width.
 *
 *     | phi 0 | phi 1 | phi 2 | flow 0: v_x v_y v_z S_xx ... sides | flow 1 |
 *
 * The copies of phi serve the stages in turn. kernels/tile.h has the layout within a channel. */
#ifndef SDPLS_STEPPER_STORE_TILES_H
#define SDPLS_STEPPER_STORE_TILES_H

#include "stepper/store/tables.h"
#include "stepper/store/tiling.h"

enum { PHI_COPIES = 3, FLOW_SETS = 2 };

enum channel {
    CHANNEL_PHI,
    CHANNEL_FLOW = CHANNEL_PHI + PHI_COPIES,
    CHANNELS = CHANNEL_FLOW + FLOW_SETS
};

struct tile {
    int64_t index[3]; /* counted in tiles */
    struct box cells;
    struct cell_set moving;           /* the cells that this step updates */
    uint64_t moving_lines[3];         /* see cell_set_lines */
    uint64_t moving_runs;             /* see cell_set_runs */
    uint64_t stamp[FLOW_SETS];        /* which samples of the flow it holds; 0 for none */
    double rate[FLOW_SETS];           /* their largest rate, over all cells */
    uint64_t sampled_runs[FLOW_SETS]; /* those that have samples */
    double *values;
    struct tile *next_free;
};

/* What is known of each tile, stored or not. */
enum {
    TILE_INSIDE = 1, /* if it is not stored, phi is -width */
    TILE_DIRTY = 2,  /* if it is not stored, the host's array does not hold that value yet */
    TILE_WANTED = 4  /* it is about to be stored */
};

/* What a halo keeps, to read a copy of phi later. */
struct tiles_view {
    const struct tiles *tiles;
    int copy;
};

struct tiles {
    const sdpls_grid *grid;
    bool is_banded;   /* else all tiles are stored, and all cells move */
    double width;     /* at which phi levels off in the largest cells; DBL_MAX if it does not */
    double edge;      /* between steps, no |phi| lies between this and the width */
    bool levels_vary; /* from cell to cell; see kernels/limits.h */
    struct tables tables;
    struct lattice lattice;
    bool wraps[3];        /* the first and the last tile along the axis are whole, and neighbours */
    struct tile **stored; /* by number; NULL beyond the band */
    double **values;      /* by number: those of its tile, or uniform ones */
    uint8_t *state;       /* by number */
    struct range *ranges; /* by number: what the last range scan found */
    struct tile **active; /* the stored tiles */
    int64_t active_count;
    int copies;               /* of phi in each tile */
    int current;              /* the copy that holds phi between steps */
    int offset[CHANNELS + 1]; /* of each channel in a tile's values, and of their end */
    double *uniform;          /* all copies of a tile of +width, then of one of -width */
    struct tiles_view views[PHI_COPIES];
    struct cell_set faces[6];
    struct chunk *chunks;
    struct tile *free;
    int64_t capacity, bytes;
};

/* `sizes` counts the values of each channel, and is 0 for those not in use. */
sdpls_status sdpls_tiles_init(struct tiles *tiles, const sdpls_grid *grid,
                              struct levelling levelling, const int sizes[CHANNELS]);
void sdpls_tiles_clear(struct tiles *tiles);

/* Makes room for this many more stored tiles. */
sdpls_status sdpls_tiles_reserve(struct tiles *tiles, int64_t count);

/* Stores a tile, in reserved room, at the end of `active`. Its values are unset. */
struct tile *sdpls_tiles_store(struct tiles *tiles, const int64_t index[3]);

/* Puts a tile beyond the band, on the side that its state names. */
void sdpls_tiles_drop(struct tiles *tiles, int64_t number);

/* Releases the active tiles that were dropped, and puts the rest in order. */
void sdpls_tiles_tidy(struct tiles *tiles);

/* Adds those of the cells that lie in the tile to a set of its own. */
void sdpls_tiles_add_cells(const struct tiles *tiles, const struct tile *tile, struct box cells,
                           struct cell_set *set);

/* The bits of a tile's cells that lie in this rank's box. */
struct cell_set sdpls_tiles_real_cells(const struct tiles *tiles, struct box cells);

int64_t sdpls_tiles_moving_cells(const struct tiles *tiles);

/* Fills `to`, which lies in this rank's box, from a copy of phi. */
void sdpls_tiles_read(const struct tiles *tiles, int copy, const struct patch *to);

/* Whether these cells of this rank lie in no stored tile, and on one side; then gives their value.
 */
bool sdpls_tiles_are_level(const struct tiles *tiles, struct box cells, double *value);

/* Whether any of these cells, which may lie anywhere, is in a stored tile. */
bool sdpls_tiles_meet(const struct tiles *tiles, struct box cells);

/* Gives the plateau in values that were read from the tiles its true level, which the host sees. */
void sdpls_tiles_lower_plateau(const struct tiles *tiles, const struct patch *values);

/* The edge, for any cell within TABLE_PAD of this rank's. */
double sdpls_tiles_edge_at(const struct tiles *tiles, const int64_t cell[3]);

/* Whether all cells have the same widths and limits. */
static inline bool tiles_are_even(const struct tiles *tiles)
{
    return metric_is_uniform(tiles->grid) && !tiles->levels_vary;
}

static inline int64_t tile_number(const struct tiles *tiles, const int64_t index[3])
{
    return lattice_number(&tiles->lattice, index);
}

/* False if this rank has no tile across that side. */
static inline bool index_beside(const struct tiles *tiles, const int64_t index[3], int side,
                                int64_t beside[3])
{
    memcpy(beside, index, 3 * sizeof *index);
    beside[side / 2] += side % 2 ? 1 : -1;
    return beside[side / 2] >= 0 && beside[side / 2] < tiles->lattice.pieces.hi[side / 2];
}

static inline double *tile_phi(const struct tile *tile, int copy)
{
    return tile->values + copy * TILE_PITCH;
}

static inline double *tile_flow(const struct tiles *tiles, const struct tile *tile, int set)
{
    return tile->values + tiles->offset[CHANNEL_FLOW + set];
}

/* The values of any tile, stored or not; for reading. */
static inline double *phi_at_index(const struct tiles *tiles, const int64_t index[3], int copy)
{
    return tiles->values[tile_number(tiles, index)] + copy * TILE_PITCH;
}

/* A copy of phi across a side of a tile; the tile's own where this rank has none. */
static inline const double *phi_beside(const struct tiles *tiles, const struct tile *tile, int side,
                                       int copy)
{
    const int64_t *count = tiles->lattice.pieces.hi, axis = side / 2, step = side % 2 ? 1 : -1;
    const int64_t stride = (axis > 0 ? count[0] : 1) * (axis > 1 ? count[1] : 1);
    const bool exists = tile->index[axis] + step >= 0 && tile->index[axis] + step < count[axis];
    const int64_t way = exists ? step : tiles->wraps[axis] ? step * (1 - count[axis]) : 0;
    return tiles->values[tile_number(tiles, tile->index) + way * stride] + copy * TILE_PITCH;
}

#endif
