#include "grid/lattice.h"

#include "base/threads.h"
#include "grid/slab.h"

struct row_scan {
    const sdpls_grid *grid;
    const struct lattice *lattice;
    const struct patch *phi;
    double limit;
    struct range *ranges;
    int axis;
    const int8_t *skipped; /* or NULL */
};

/* The pieces of a row from `index` up to `end`, whose numbers are `step` apart. */
static sdpls_status scan_run(const struct row_scan *scan, const int64_t index[3], int64_t end,
                             int64_t step)
{
    const struct lattice *lattice = scan->lattice;
    const int axis = scan->axis, middle = axis == 1 ? 0 : 1;
    const int order[3] = {axis, middle, 3 - axis - middle};
    int64_t length[3];
    ptrdiff_t stride[3];
    struct box cells = lattice_cells(lattice, index);
    cells.hi[axis] =
        smaller_index(lattice->cells.lo[axis] + end * lattice->edge[axis], lattice->cells.hi[axis]);
    const struct patch part = patch_part(scan->phi, cells);
    for (int a = 0; a < 3; a++) {
        length[a] = box_length(part.box, order[a]);
        stride[a] = part.stride[order[a]];
    }
    if (KERNEL(row_ranges, scan->grid->isa)(part.first, stride, length, lattice->edge[axis],
                                            scan->limit,
                                            scan->ranges + lattice_number(lattice, index), step))
        return SDPLS_OK;
    return sdpls_check_host_values(scan->grid, &part, scan->limit, "phi");
}

static sdpls_status scan_row(void *context, int64_t row, int thread)
{
    (void)thread;
    const struct row_scan *scan = context;
    const int axis = scan->axis;
    const int64_t count = scan->lattice->pieces.hi[axis];
    int64_t index[3], next[3] = {0, 0, 0};
    lattice_row_start(scan->lattice, axis, row, index);
    next[axis] = 1;
    const int64_t step = lattice_number(scan->lattice, next);
    if (!scan->skipped)
        return scan_run(scan, index, count, step);
    const int8_t *skipped = scan->skipped + lattice_number(scan->lattice, index);
    for (int64_t end = 0; end < count; end++) {
        index[axis] = end;
        while (end < count && !skipped[end * step])
            end++;
        if (end > index[axis])
            TRY(scan_run(scan, index, end, step));
    }
    return SDPLS_OK;
}

sdpls_status sdpls_lattice_scan(const sdpls_grid *grid, const struct lattice *lattice,
                                const struct patch *phi, double limit, int threads,
                                struct range *ranges)
{
    return sdpls_lattice_scan_some(grid, lattice, phi, limit, threads, NULL, ranges);
}

sdpls_status sdpls_lattice_scan_some(const sdpls_grid *grid, const struct lattice *lattice,
                                     const struct patch *phi, double limit, int threads,
                                     const int8_t *skipped, struct range *ranges)
{
    struct row_scan scan = {grid,   lattice, phi, limit, ranges, patch_fastest_axis(phi, grid->dim),
                            skipped};
    ASSERT(lattice->edge[scan.axis] >= RANGE_RUN);
    ASSERT(__builtin_popcount((unsigned)lattice->edge[scan.axis]) == 1);
    return sdpls_parallel_for(threads, lattice_rows(lattice, scan.axis), scan_row, &scan);
}
