/* How far phi is from a distance function at the interface. */
#include "comm/ranks.h"
#include "geometry/pass.h"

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

/* That of the parabola through the cell and its two neighbours. */
static double slope_along(const struct block *block, int axis, int local, const double *phi)
{
    const ptrdiff_t step = padded_stride(axis);
    const double mean = metric_uniform_width(block->grid, axis);
    if (block->spacing->is_even)
        return (phi[step] - phi[-step]) / (2 * mean);
    const double *per_gap = block->spacing->per_gap[axis] + BLOCK + local;
    const double falling = (phi[0] - phi[-step]) * per_gap[-1],
                 rising = (phi[step] - phi[0]) * per_gap[0];
    return (falling + (rising - falling) * per_gap[0] / (per_gap[-1] + per_gap[0])) / mean;
}

static void measure_block(const struct block *block, void *context)
{
    const sdpls_grid *grid = block->grid;
    struct errors errors = {0};
    FOR_EACH_ROW (j, k, &block->shape)
        for (int i = 0; i < block->shape.length[0] && block->near[mark_row(j, k)]; i++) {
            const double *phi = block->phi + padded_offset(i, j, k);
            if (!is_beside_sign_change(block, (int[]){i, j, k}, phi) ||
                (block->solid &&
                 is_buried(block->solid, (int64_t[]){block->box.lo[0] + i, block->box.lo[1] + j,
                                                     block->box.lo[2] + k})))
                continue;
            double square = 0;
            for (int axis = 0; axis < grid->dim; axis++) {
                const double slope = slope_along(block, axis, (int[]){i, j, k}[axis], phi);
                square += slope * slope;
            }
            double error = fabs(sqrt(square) - 1);
            errors.cells++;
            errors.squares += error * error;
            errors.largest = larger(errors.largest, error);
        }
    ((struct errors *)context)[block->number] = errors;
}

static struct errors add_errors(const struct range_scan *scan)
{
    /* Ghosts of degree 2 turn central differences into one-sided ones of the same order. */
    sdpls_pass(scan, &(struct pass){.reach = {1, 1, 1},
                                    .depth = 1,
                                    .ghosts = ghosts_of_degree(2),
                                    .visit = measure_block,
                                    .context = scan->summaries});
    const struct errors *of_block = scan->summaries;
    struct errors total = {0};
    for (int64_t i = 0; i < lattice_count(&scan->blocks); i++) {
        total.cells += of_block[i].cells;
        total.squares += of_block[i].squares;
        total.largest = larger(total.largest, of_block[i].largest);
    }
    return total;
}

sdpls_status sdpls_field_gradient_error(const sdpls_field *phi, double *rms, double *largest)
{
    REQUIRE_POINTER(phi);
    const struct scan_plan plan = {.limit = LARGEST_DIFFERENTIATED,
                                   .width = 2,
                                   .on_twin = true,
                                   .summary_size = sizeof(struct errors)};
    struct range_scan scan;
    sdpls_status status = sdpls_scan_open(&scan, phi, plan, SDPLS_OK);
    struct errors total = status == SDPLS_OK ? add_errors(&scan) : (struct errors){0};
    sdpls_scan_close(&scan);
    TRY(status);
    double sums[2] = {total.cells, total.squares};
    TRY(sdpls_ranks_reduce(phi->grid, REDUCE_SUM_DOUBLE, sums, 2));
    TRY(sdpls_ranks_reduce(phi->grid, REDUCE_MAX_DOUBLE, &total.largest, 1));
    if (rms)
        *rms = sqrt(sums[1] / larger(sums[0], 1));
    if (largest)
        *largest = total.largest;
    return SDPLS_OK;
}
