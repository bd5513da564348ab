/* How far phi is from a distance function at the interface. */
#include "base/memory.h"
#include "comm/ranks.h"
#include "geometry/pass.h"

#include <math.h>
#include <sdpls/geometry.h>

struct errors {
    double cells, squares, largest;
};

static bool is_beside_sign_change(const struct block *block, const int local[3], const double *phi)
{
    const sdpls_grid *grid = block->grid;
    for (int axis = 0; axis < grid->dim; axis++) {
        int64_t index = block->box.lo[axis] + local[axis];
        bool periodic = grid_is_periodic(grid, axis);
        ptrdiff_t step = padded_stride(axis);
        if (((periodic || index > 0) && (phi[-step] < 0) != (phi[0] < 0)) ||
            ((periodic || index + 1 < grid->domain.hi[axis]) && (phi[step] < 0) != (phi[0] < 0)))
            return true;
    }
    return false;
}

static void measure_block(const struct block *block, void *context)
{
    const sdpls_grid *grid = block->grid;
    struct errors errors = {0};
    FOR_EACH_ROW (j, k, &block->shape)
        for (int i = 0; i < block->shape.length[0] && block->near[mark_row(j, k)]; i++) {
            const double *phi = block->phi + padded_offset(i, j, k);
            if (!is_beside_sign_change(block, (int[]){i, j, k}, phi))
                continue;
            double square = 0;
            for (int axis = 0; axis < grid->dim; axis++) {
                ptrdiff_t step = padded_stride(axis);
                double slope = (phi[step] - phi[-step]) / (2 * grid->spacing[axis]);
                square += slope * slope;
            }
            double error = fabs(sqrt(square) - 1);
            errors.cells++;
            errors.squares += error * error;
            errors.largest = larger(errors.largest, error);
        }
    ((struct errors *)context)[block->number] = errors;
}

static sdpls_status add_errors(const struct range_scan *scan, struct errors *of_block,
                               struct errors *total)
{
    const sdpls_grid *grid = scan->grid;
    TRY(sdpls_ranks_agree(grid, of_block ? SDPLS_OK : SDPLS_ERROR_MEMORY));
    /* Ghosts of degree 2 turn central differences into one-sided ones of the same order. */
    sdpls_pass(scan, &(struct pass){.reach = {1, 1, 1},
                                    .depth = 1,
                                    .ghosts = ghosts_of_degree(2),
                                    .visit = measure_block,
                                    .context = of_block});
    double sums[2] = {0, 0}, largest = 0;
    for (int64_t i = 0; i < lattice_count(&scan->blocks); i++) {
        sums[0] += of_block[i].cells;
        sums[1] += of_block[i].squares;
        largest = larger(largest, of_block[i].largest);
    }
    TRY(sdpls_ranks_reduce(grid, REDUCE_SUM_DOUBLE, sums, 2));
    TRY(sdpls_ranks_reduce(grid, REDUCE_MAX_DOUBLE, &largest, 1));
    *total = (struct errors){sums[0], sums[1], largest};
    return SDPLS_OK;
}

sdpls_status sdpls_field_gradient_error(const sdpls_field *phi, double *rms, double *largest)
{
    REQUIRE_POINTER(phi);
    const struct scan_plan plan = {.limit = LARGEST_DIFFERENTIATED, .width = 2};
    struct range_scan scan;
    struct errors total = {0}, *of_block = NULL;
    sdpls_status status = sdpls_scan_open(&scan, phi, plan, SDPLS_OK);
    if (status == SDPLS_OK) {
        of_block =
            sdpls_allocate_zeros(lattice_count(&scan.blocks) + 1, sizeof total, "partial sums");
        status = add_errors(&scan, of_block, &total);
    }
    free(of_block);
    sdpls_scan_close(&scan);
    TRY(status);
    if (rms)
        *rms = sqrt(total.squares / larger(total.cells, 1));
    if (largest)
        *largest = total.largest;
    return SDPLS_OK;
}
