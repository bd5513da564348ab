#include "geometry/verdicts.h"

static struct box with_ring(const struct range_scan *scan)
{
    return box_grow(scan->blocks.pieces, scan->grid->dim, 1);
}

/* A table is followed by room for a whole word. */
static int64_t table_size(const struct range_scan *scan)
{
    return box_cells(with_ring(scan)) + (int64_t)sizeof(uint64_t);
}

int64_t sdpls_verdicts_size(const struct range_scan *scan)
{
    return 2 * table_size(scan);
}

static inline enum verdict verdict_of(struct range range, double shift, double margin)
{
    return (range.least + shift < margin ? INSIDE : 0) |
           (range.most + shift >= -margin ? OUTSIDE : 0);
}

enum verdict sdpls_own_verdict(const struct range_scan *scan, const struct pass *pass,
                               int64_t number)
{
    return verdict_of(scan->ranges[number], pass->shift, pass->margin);
}

static void judge_alone(const struct range_scan *scan, const struct pass *pass,
                        const struct verdicts *verdicts)
{
    const int64_t *count = scan->blocks.pieces.hi, length = count[0];
    const double shift = pass->shift, margin = pass->margin;
    const struct range *range = scan->ranges;
    for (int64_t k = 0; k < count[2]; k++)
        for (int64_t j = 0; j < count[1]; j++) {
            uint8_t *row = verdict_at(verdicts, (int64_t[]){0, j, k});
            for (int64_t i = 0; i < length; i++)
                row[i] = (uint8_t)verdict_of(*range++, shift, margin);
        }
}

/* Whether this rank's own cells lie across both sides of an axis. */
static bool wraps(const sdpls_grid *grid, int axis)
{
    return grid_is_periodic(grid, axis) &&
           box_length(lattice_local_box(grid), axis) == grid->domain.hi[axis];
}

/* For a block of the ring, by those of its cells that this rank's blocks feel. */
static uint8_t judge_halo(const struct range_scan *scan, const struct pass *pass,
                          const int64_t index[3])
{
    const sdpls_grid *grid = scan->grid;
    const struct box own = scan->blocks.cells;
    struct box cells = lattice_cells(&scan->blocks, index);
    for (int axis = 0; axis < grid->dim; axis++) {
        const int felt = pass->reach[axis] + pass->ghost_layer;
        if (index[axis] < 0)
            cells = box_slice(cells, axis, own.lo[axis] - felt, own.lo[axis]);
        if (index[axis] == scan->blocks.pieces.hi[axis])
            cells = box_slice(cells, axis, own.hi[axis], own.hi[axis] + felt);
    }
    if (box_is_empty(grid_clip(grid, cells)))
        return 0;
    /* The ghosts of another rank's cells are not known yet. */
    const struct box around = box_grow(cells, grid->dim, 1);
    if (!box_covers(grid_clip(grid, around), around))
        return UNDECIDED;
    const struct field_band *band = scan->band;
    if (band && band->is_level && sdpls_halo_is_level(scan->view.halo, cells, band->clearance))
        return OUTSIDE;
    double values[PADDING * BLOCK * BLOCK];
    const struct patch patch = patch_packed(values, cells);
    sdpls_halo_read(scan->view.halo, &patch);
    struct range range;
    const int64_t length[3] = {box_length(cells, 0), box_length(cells, 1) * box_length(cells, 2),
                               1};
    (void)KERNEL(row_ranges, grid->isa)(values, patch.stride, length, BLOCK, DBL_MAX, &range, 0);
    return (uint8_t)verdict_of(range, pass->shift, 0);
}

static void judge_other_ranks(const struct range_scan *scan, const struct pass *pass,
                              const struct verdicts *verdicts)
{
    const sdpls_grid *grid = scan->grid;
    struct box done = scan->blocks.pieces;
    for (int side = 0; side < 2 * grid->dim; side++) {
        const int axis = side / 2;
        if (!lattice_has_halo(grid, side) || wraps(grid, axis))
            continue;
        const int64_t layer = side % 2 ? done.hi[axis]++ : --done.lo[axis];
        const struct box ring = box_slice(done, axis, layer, layer + 1);
        FOR_EACH_CELL (index, ring)
            *verdict_at(verdicts, index) = judge_halo(scan, pass, index);
    }
}

/* Joins the layer `from` of the table to the layer `to`. */
static void join_layer(const struct range_scan *scan, const struct verdicts *verdicts, int axis,
                       int64_t from, int64_t to)
{
    const struct box layer = box_slice(with_ring(scan), axis, to, to + 1);
    const ptrdiff_t way = (from - to) * verdicts->stride[axis];
    FOR_EACH_CELL (index, layer) {
        uint8_t *verdict = verdict_at(verdicts, index);
        *verdict |= verdict[way];
    }
}

/* A short block at the end lets its two neighbours feel each other. */
static void join_ends(const struct range_scan *scan, const struct verdicts *verdicts, int axis)
{
    const int64_t last = scan->blocks.pieces.hi[axis] - 1;
    const bool is_short = last > 0 && box_length(scan->blocks.cells, axis) % BLOCK != 0;
    if (wraps(scan->grid, axis)) {
        join_layer(scan, verdicts, axis, 0, last + 1);
        join_layer(scan, verdicts, axis, last, -1);
        if (is_short)
            join_layer(scan, verdicts, axis, last - 1, -1);
    }
    if (is_short && lattice_has_halo(scan->grid, 2 * axis + 1))
        join_layer(scan, verdicts, axis, last + 1, last);
}

static uint64_t word_at(const uint8_t *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

/* Joins each entry with its two neighbours, a word at a time. The ring gets no meaning from it. */
static void spread(const uint8_t *from, int64_t count, ptrdiff_t step, uint8_t *to)
{
    for (int64_t i = step; i < count - step; i += (int64_t)sizeof(uint64_t)) {
        const uint64_t word =
            word_at(from + i - step) | word_at(from + i) | word_at(from + i + step);
        memcpy(to + i, &word, sizeof word);
    }
}

/* What a block holds at a solid does not follow from phi's sign, unless it is no fluid at all. */
static struct verdicts heed_solid(const struct solid *solid, struct verdicts verdicts)
{
    if (solid)
        FOR_EACH_CELL (index, solid->blocks.pieces) {
            const enum block_kind kind = solid->kinds[lattice_number(&solid->blocks, index)];
            uint8_t *verdict = verdict_at(&verdicts, index);
            if (kind == AT_WALL || (kind == ALL_BURIED && *verdict != OUTSIDE))
                *verdict = UNDECIDED;
        }
    return verdicts;
}

struct verdicts sdpls_judge_blocks(const struct range_scan *scan, const struct pass *pass)
{
    const int dim = scan->grid->dim;
    const struct box all = with_ring(scan);
    struct verdicts verdicts = {
        .stride = {1, box_length(all, 0), box_length(all, 0) * box_length(all, 1)}};
    const ptrdiff_t origin = 1 + verdicts.stride[1] + (dim == 3 ? verdicts.stride[2] : 0);
    uint8_t *const tables[2] = {scan->verdicts, scan->verdicts + table_size(scan)};
    memset(tables[0], 0, (size_t)table_size(scan));
    verdicts.origin = tables[0] + origin;
    judge_alone(scan, pass, &verdicts);
    if (pass->reach[0] == 0)
        return heed_solid(scan->phi.solid, verdicts);
    judge_other_ranks(scan, pass, &verdicts);
    for (int axis = 0; axis < dim; axis++)
        join_ends(scan, &verdicts, axis);
    for (int axis = 0; axis < dim; axis++)
        spread(tables[axis % 2], box_cells(all), verdicts.stride[axis], tables[1 - axis % 2]);
    verdicts.origin = tables[dim % 2] + origin;
    return heed_solid(scan->phi.solid, verdicts);
}
