#include "geometry/scan.h"

#include "base/memory.h"
#include "base/threads.h"
#include "comm/ranks.h"
#include "geometry/verdicts.h"
#include "grid/slab.h"

_Static_assert((int)BAND_PIECE == (int)BLOCK, "the band is known by blocks");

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
        if (sdpls_patches_interleave(values, &scan->out[i])) {
            ALLOCATE(scan->copy, box_cells(values->box), "a copy of phi");
            struct patch copy = patch_packed(scan->copy, values->box);
            sdpls_patch_copy(scan->grid->isa, values, &copy);
            *values = copy;
        }
    return SDPLS_OK;
}

static struct patch as_scanned(const struct range_scan *scan, const struct patch *patch)
{
    const sdpls_grid *slab = scan->plan.on_twin ? slab_of_twin(scan->grid) : NULL;
    return slab ? slab_twin_patch(slab, patch) : *patch;
}

static sdpls_status plan_halo(struct range_scan *scan)
{
    struct kept_halo once = {0}, *kept = scan->plan.kept ? scan->plan.kept : &once;
    const sdpls_grid *grid = scan->grid;
    const int width = scan->plan.width;
    if (width == 0)
        return SDPLS_OK;
    if (!kept->halo || kept->grid != grid || kept->grid_revision != grid->revision ||
        kept->width != width) {
        sdpls_halo_destroy(kept->halo);
        *kept = (struct kept_halo){NULL, grid, grid->revision, width};
        TRY(sdpls_halo_create_sparse(grid, width, WITH_CORNERS, AT_CENTRES, &kept->halo));
    }
    scan->view.halo = kept->halo;
    return SDPLS_OK;
}

static sdpls_status find_ranges(struct range_scan *scan)
{
    const struct field_band *band = scan->band;
    const int64_t known = band ? lattice_count(&scan->blocks) : 0;
    for (int64_t number = 0; number < known; number++) {
        const double level = band->signs[number] * band->clearance;
        scan->ranges[number] = (struct range){level, level};
    }
    return sdpls_lattice_scan_some(scan->grid, &scan->blocks, &scan->view.own, scan->plan.limit,
                                   scan->threads, band ? band->signs : NULL, scan->ranges);
}

static sdpls_status read_phi(struct range_scan *scan, const sdpls_field *phi)
{
    const sdpls_grid *grid = scan->grid;
    if (!scan->plan.kept)
        TRY(check_outputs(phi, &scan->plan));
    for (int i = 0; i < scan->plan.outputs; i++)
        scan->out[i] = as_scanned(scan, &scan->plan.out[i]->values);
    scan->view.own = as_scanned(scan, &scan->view.own);
    TRY(plan_halo(scan));
    if (box_is_empty(phi->values.box))
        return SDPLS_OK;
    if (!scan->plan.kept)
        TRY(protect_input(scan));
    const int64_t rows =
        lattice_rows(&scan->blocks, patch_fastest_axis(&scan->view.own, grid->dim));
    scan->threads = (int)smaller_index(sdpls_usable_threads(grid->threads), rows);
    scan->ranges =
        sdpls_allocate(lattice_count(&scan->blocks), sizeof *scan->ranges, "a scan of phi");
    TRY(scan->ranges ? SDPLS_OK : SDPLS_ERROR_MEMORY);
    scan->listed =
        sdpls_allocate(lattice_count(&scan->blocks), sizeof *scan->listed, "a scan of phi");
    TRY(scan->listed ? SDPLS_OK : SDPLS_ERROR_MEMORY);
    ALLOCATE(scan->verdicts, sdpls_verdicts_size(scan), "a scan of phi");
    ALLOCATE(scan->scratch, scan->threads * scratch_size(grid->dim), "a scan of phi");
    if (scan->plan.summary_size > 0) {
        scan->summaries =
            sdpls_allocate(lattice_count(&scan->blocks), scan->plan.summary_size, "partial sums");
        TRY(scan->summaries ? SDPLS_OK : SDPLS_ERROR_MEMORY);
    }
    return find_ranges(scan);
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
        if (!scan->band || !scan->band->signs[lattice_number(&scan->blocks, index)])
            add_ghosts_of_block(scan, index);
    return SDPLS_OK;
}

static void read_own(const void *context, const struct patch *to)
{
    const struct range_scan *scan = context;
    sdpls_patch_copy(scan->grid->isa, &scan->view.own, to);
}

static bool is_level(const void *context, struct box cells, double *value)
{
    const struct range_scan *scan = context;
    if (scan->band && !scan->band->is_level)
        return false;
    const struct box indices = lattice_covering(&scan->blocks, cells);
    const double level = scan->ranges[lattice_number(&scan->blocks, indices.lo)].least;
    FOR_EACH_CELL (index, indices) {
        const struct range range = scan->ranges[lattice_number(&scan->blocks, index)];
        if (range.least != level || range.most != level)
            return false;
    }
    *value = level;
    return level != 0; /* zeros may differ in their bits */
}

static bool has_ghosts(const sdpls_grid *grid)
{
    const struct box around = box_grow(lattice_local_box(grid), grid->dim, 1);
    return !box_covers(grid_clip(grid, around), around);
}

sdpls_status sdpls_scan_open(struct range_scan *scan, const sdpls_field *phi, struct scan_plan plan,
                             sdpls_status checked)
{
    plan.on_twin &= !phi->immersion;
    const sdpls_grid *grid =
        plan.on_twin && slab_twin(phi->grid) ? slab_twin(phi->grid) : phi->grid;
    *scan = (struct range_scan){.grid = grid,
                                .plan = plan,
                                .band = plan.kept ? known_band(phi) : NULL,
                                .view = {grid, phi->values, NULL},
                                .blocks = lattice_of(grid, BLOCK, BLOCK, BLOCK)};
    checked = sdpls_continued_open(&scan->phi, phi, plan.limit, checked);
    scan->view.own = scan->phi.field.values;
    TRY(sdpls_ranks_compare(phi->grid, checked != SDPLS_OK ? checked : read_phi(scan, phi),
                            plan.settings, sizeof plan.settings, "the outputs, width or axis"));
    if (scan->view.halo) {
        TRY(sdpls_halo_start_sparse(scan->view.halo, read_own, is_level, scan));
        TRY(sdpls_halo_finish(scan->view.halo));
    }
    const int64_t rows =
        lattice_rows(&scan->blocks, patch_fastest_axis(&scan->view.own, grid->dim));
    return sdpls_parallel_for(scan->threads, plan.ghosts_count && has_ghosts(grid) ? rows : 0,
                              add_ghosts_of_row, scan);
}

void sdpls_scan_close(struct range_scan *scan)
{
    if (!scan->plan.kept)
        sdpls_view_close(&scan->view);
    free(scan->verdicts);
    free(scan->listed);
    sdpls_continued_close(&scan->phi);
    free(scan->ranges);
    free(scan->summaries);
    free(scan->copy);
    free(scan->scratch);
    *scan = (struct range_scan){0};
}
