#include "geometry/scan.h"

#include "base/memory.h"
#include "base/threads.h"
#include "comm/ranks.h"

/* The addresses of the first and the last element. */
static void span_of(const struct patch *patch, uintptr_t span[2])
{
    ptrdiff_t reach[2] = {0, 0};
    for (int axis = 0; axis < 3; axis++)
        reach[patch->stride[axis] > 0] += patch->stride[axis] * (box_length(patch->box, axis) - 1);
    span[0] = (uintptr_t)(patch->first + reach[0]);
    span[1] = (uintptr_t)(patch->first + reach[1]);
}

static bool may_overlap(const struct patch *a, const struct patch *b)
{
    uintptr_t first[2], second[2];
    span_of(a, first);
    span_of(b, second);
    return first[0] <= second[1] && second[0] <= first[1];
}

static sdpls_status check_outputs(const sdpls_field *phi, const struct scan_plan *plan)
{
    static const char *const names[] = {"out[0]", "out[1]", "out[2]"};
    REQUIRE(plan->outputs == 0 || plan->out, "out is NULL");
    for (int i = 0; i < plan->outputs && i < 3; i++) {
        TRY(sdpls_field_check_partner(phi, plan->out[i], plan->outputs > 1 ? names[i] : "out"));
        for (int j = 0; j < i && !box_is_empty(phi->values.box); j++)
            REQUIRE(plan->out[i]->values.first != plan->out[j]->values.first,
                    "%s and %s are the same array; each axis needs its own", names[j], names[i]);
    }
    return SDPLS_OK;
}

/* Makes the scan read a copy of phi if an output might overwrite it. */
static sdpls_status protect_input(struct range_scan *scan)
{
    struct patch *values = &scan->view.own;
    for (int i = 0; i < scan->plan.outputs && !scan->copy; i++)
        if (may_overlap(values, &scan->plan.out[i]->values)) {
            ALLOCATE(scan->copy, box_cells(values->box), "a copy of phi");
            struct patch copy = patch_packed(scan->copy, values->box);
            sdpls_patch_copy(scan->grid->isa, values, &copy);
            *values = copy;
        }
    return SDPLS_OK;
}

static sdpls_status read_phi(struct range_scan *scan, const sdpls_field *phi)
{
    const sdpls_grid *grid = scan->grid;
    TRY(check_outputs(phi, &scan->plan));
    if (box_is_empty(phi->values.box))
        return SDPLS_OK;
    TRY(protect_input(scan));
    const int64_t rows =
        lattice_rows(&scan->blocks, patch_fastest_axis(&scan->view.own, grid->dim));
    scan->threads = (int)smaller_index(sdpls_usable_threads(grid->threads), rows);
    ALLOCATE(scan->ranges, lattice_count(&scan->blocks), "a scan of phi");
    ALLOCATE(scan->scratch, scan->threads * scratch_size(grid->dim), "a scan of phi");
    if (scan->plan.summary_size > 0) {
        scan->summaries =
            sdpls_allocate(lattice_count(&scan->blocks), scan->plan.summary_size, "partial sums");
        TRY(scan->summaries ? SDPLS_OK : SDPLS_ERROR_MEMORY);
    }
    return sdpls_lattice_scan(grid, &scan->blocks, &scan->view.own, scan->plan.limit, scan->threads,
                              scan->ranges);
}

static void add_ghosts_of_block(const struct range_scan *scan, const int64_t index[3])
{
    const sdpls_grid *grid = scan->grid;
    const struct ghost_degrees rule = ghosts_of_degree(DEGREE_LIMITED);
    const struct box cells = lattice_cells(&scan->blocks, index),
                     around = box_grow(cells, grid->dim, 1);
    const struct box real = grid_clip(grid, around);
    struct box wanted = cells;
    for (int axis = 0; axis < grid->dim; axis++) {
        wanted.lo[axis] -= around.lo[axis] < real.lo[axis];
        wanted.hi[axis] += around.hi[axis] > real.hi[axis];
    }
    const struct box read = sdpls_gather_box(grid, wanted, &rule);
    struct range *range = &scan->ranges[lattice_number(&scan->blocks, index)];
    if (box_covers(cells, read) || (range->least == range->most && box_covers(wanted, read)))
        return;
    double values[(BLOCK + 2) * (BLOCK + 2) * (BLOCK + 2)];
    ASSERT(box_cells(read) <= (int64_t)(sizeof values / sizeof *values));
    const struct patch padded = patch_packed(values, read);
    sdpls_gather(&scan->view, &padded, &rule, 0);
    struct range wider = *range;
    for (int side = 0; side < 2 * grid->dim; side++) {
        const int axis = side / 2;
        const struct box ghosts = side % 2
                                      ? box_slice(wanted, axis, cells.hi[axis], wanted.hi[axis])
                                      : box_slice(wanted, axis, wanted.lo[axis], cells.lo[axis]);
        if (!box_is_empty(ghosts))
            FOR_EACH_CELL (cell, ghosts)
                wider = range_join(
                    wider, (struct range){*patch_at(&padded, cell), *patch_at(&padded, cell)});
    }
    *range = wider;
}

/* A row in the middle of this rank's blocks can touch a side only at its ends. */
static sdpls_status add_ghosts_of_row(void *context, int64_t row, int thread)
{
    (void)thread;
    const struct range_scan *scan = context;
    const int axis = patch_fastest_axis(&scan->view.own, scan->grid->dim);
    const int64_t count = scan->blocks.pieces.hi[axis];
    int64_t index[3], step = larger_index(count - 1, 1);
    lattice_row_start(&scan->blocks, axis, row, index);
    for (int other = 0; other < scan->grid->dim; other++)
        if (other != axis &&
            (index[other] == 0 || index[other] == scan->blocks.pieces.hi[other] - 1))
            step = 1;
    for (; index[axis] < count; index[axis] += step)
        add_ghosts_of_block(scan, index);
    return SDPLS_OK;
}

sdpls_status sdpls_scan_open(struct range_scan *scan, const sdpls_field *phi, struct scan_plan plan,
                             sdpls_status checked)
{
    const sdpls_grid *grid = phi->grid;
    *scan = (struct range_scan){.grid = grid,
                                .plan = plan,
                                .view = {grid, phi->values, NULL},
                                .blocks = lattice_of(grid, BLOCK, BLOCK, BLOCK)};
    TRY(sdpls_ranks_compare(grid, checked != SDPLS_OK ? checked : read_phi(scan, phi),
                            &plan.setting, sizeof plan.setting, "width or axis"));
    const struct patch values = scan->view.own;
    if (plan.width > 0)
        TRY(sdpls_view_open(&scan->view, grid, &values, plan.width));
    const int64_t rows = lattice_rows(&scan->blocks, patch_fastest_axis(&values, grid->dim));
    return sdpls_parallel_for(scan->threads, plan.ghosts_count ? rows : 0, add_ghosts_of_row, scan);
}

void sdpls_scan_close(struct range_scan *scan)
{
    sdpls_view_close(&scan->view);
    free(scan->ranges);
    free(scan->summaries);
    free(scan->copy);
    free(scan->scratch);
    *scan = (struct range_scan){0};
}
