/* What conservation knows of the blocks near the interface. They are geometry's blocks, with one
 * more layer of blocks around the rank's box for the pieces of other ranks. From one step to the
 * next, a block keeps only what saves work: its last fractions, and its samples of a formula. */
#ifndef SDPLS_STEPPER_CONSERVE_BLOCKS_H
#define SDPLS_STEPPER_CONSERVE_BLOCKS_H

#include "base/list.h"
#include "grid/lattice.h"
#include "simd/vec.h"
#include "stepper/conserve/block_metric.h"
#include "stepper/conserve/constants.h"
#include "stepper/conserve/kernels/spread.h"

enum { SEVERAL_OWNERS = -1 };

/* What a budget needs to know of a cell of a piece. */
struct marked_cell {
    double before, after; /* its fractions, around the stages */
    double phi;
    float rise;     /* of phi across the cell, in least widths */
    float rates[2]; /* see struct cut_rates, with the least width; 0 if they are not known */
    uint16_t offset;
    uint8_t inside_beside; /* a bit per face, set if phi is negative across it */
};

/* Arrays of cells are laid out as a result of geometry. */
struct volume_block {
    int64_t number, step; /* the last step that used it */
    struct box cells;     /* those of this rank; a block around its box has none */
    struct block_shape shape;
    const struct block_metric *metric; /* its own, or the store's if that is the same */
    const struct solid *solid; /* NULL unless the block was last cut at one; see at_solid.h */

    struct fractions fractions;
    uint64_t digest; /* of the phi from which they were made */
    bool has_digest;
    bool has_kept; /* the step began with those that the last one left */
    /* Per side of the domain: phi on its faces before the stages, and then their wetted share. */
    double *on_side;

    /* The cells of pieces, and for each of those: */
    struct cell_mask marked;
    struct marked_cell *marks; /* in the order of their offsets */
    int mark_count;
    float *defect; /* from the slope error; 0 in other cells, and unset without has_defect */
    bool has_defect, has_rates; /* no block has rates if there is a solid */

    /* The territories. */
    bool is_listed, is_shifted, has_fade;
    int32_t sole_owner, *owner;
    struct cell_mask owned;   /* the cells whose owner is known */
    struct cell_mask core;    /* those where a shift does not fade */
    struct cell_mask reached; /* those that it moves; until has_fade, some more */
    struct shift_weights weights;
    float heaviest; /* of its weights */
    float *own_weight;

    double *faces;           /* a formula's samples */
    uint64_t faces_revision; /* 1 + that of a separable velocity, or 0 */
    struct block_metric own_metric;
};

struct block_list {
    LIST_OF(struct volume_block *);
};

struct block_store {
    const struct tiles *tiles;
    struct volume_unit unit;
    struct lattice lattice; /* with the layer around */
    int around_count;
    int64_t around[MOST_AROUND]; /* what leads from a block's number to its neighbours' */
    struct volume_block **at;    /* by number; NULL where there is none */
    struct block_list used, spare;
    int64_t step;
    struct {
        LIST_OF(char *);
    } chunks;                         /* the memory of the blocks */
    struct block_metric first_metric; /* on an even grid all blocks share it, and the cache too */
    float even_weight[BLOCK_CELLS];
};

sdpls_status sdpls_blocks_init(struct block_store *store, const struct tiles *tiles);
void sdpls_blocks_clear(struct block_store *store);

/* Starts a step, and sets aside the blocks that the last one did not use. */
void sdpls_blocks_next_step(struct block_store *store);

/* Makes a block part of this step, if it is not yet; its fractions are then all `inside`, unless it
 * `keeps` any that the last step left. */
sdpls_status sdpls_blocks_use(struct block_store *store, int64_t number, bool inside, bool keeps);

/* Some cells within one block, in the tiles' present phi. */
struct patch sdpls_block_phi(const struct tiles *tiles, struct box cells);

/* This rank's cells in a block. */
struct box sdpls_block_cells(const struct block_store *store, int64_t number);

static inline struct block_shape shape_of_cells(int dim, struct box cells)
{
    return (struct block_shape){
        dim, {(int)box_length(cells, 0), (int)box_length(cells, 1), (int)box_length(cells, 2)}};
}

/* Blocks are scattered in memory, so a pass asks for the next while it works on one. */
INLINE void prefetch_block(const struct block_list *list, int64_t item)
{
    if (item >= list->count)
        return;
    for (size_t byte = 0; byte < offsetof(struct volume_block, own_metric); byte += 64)
        __builtin_prefetch((const char *)list->items[item] + byte);
}

/* NULL unless it is part of this step. */
static inline struct volume_block *block_in_use(const struct block_store *store, int64_t number)
{
    struct volume_block *block = store->at[number];
    return block && block->step == store->step ? block : NULL;
}

static inline int block_size(int dim)
{
    return dim == 3 ? BLOCK_CELLS : BLOCK * BLOCK;
}

static inline void cell_at_offset(const struct volume_block *block, int offset, int64_t cell[3])
{
    for (int axis = 0; axis < 3; axis++)
        cell[axis] = block->cells.lo[axis] + offset_along(offset, axis);
}

/* The block's cells next to a side through which something could flow. */
static inline struct box cells_on_side(const sdpls_grid *grid, const struct volume_block *block,
                                       int side)
{
    return grid_is_periodic(grid, side / 2) ? (struct box){{0}, {0}}
                                            : sdpls_side_layer(grid, block->cells, side);
}

/* Where `on_side` has the face of a cell that lies on a side. */
static inline int side_face(int dim, int side, int offset)
{
    const int stride = 1 << 3 * (side / 2);
    return side * (block_size(dim) / BLOCK) + offset % stride + offset / (BLOCK * stride) * stride;
}

static inline void set_defect(struct volume_block *block, int offset, float defect)
{
    if (!block->has_defect)
        memset(block->defect, 0, (size_t)block_size(block->shape.dim) * sizeof *block->defect);
    block->has_defect = true;
    block->defect[offset] = defect;
}

static inline void set_uniform(struct fractions *fractions, const struct block_shape *shape,
                               bool inside)
{
    fractions->cut = (struct cell_mask){{0}};
    fractions->full = inside ? mask_of_extent(shape->length) : fractions->cut;
    fractions->count = 0;
}

/* The cells that are cut in either, or full in one only. */
static inline struct cell_mask cells_in_play(const struct fractions *a, const struct fractions *b)
{
    struct cell_mask cells;
    for (int k = 0; k < BLOCK; k++)
        cells.plane[k] = a->cut.plane[k] | b->cut.plane[k] | (a->full.plane[k] ^ b->full.plane[k]);
    return cells;
}

/* Reads fractions by rising offsets, which must include all cut cells. `taken` starts at 0. */
static inline double next_fraction(const struct fractions *fractions, int offset, int *taken)
{
    const bool is_cut = mask_has(&fractions->cut, offset);
    const double choices[2] = {mask_has(&fractions->full, offset), fractions->values[*taken]};
    *taken += is_cut;
    return choices[is_cut];
}

static inline bool is_clearly_cut(double fraction)
{
    return fraction * (1 - fraction) > LEAST_CUT;
}

static inline int32_t owner_of(const struct volume_block *block, int offset)
{
    return block->sole_owner == SEVERAL_OWNERS ? block->owner[offset] : block->sole_owner;
}

#endif
