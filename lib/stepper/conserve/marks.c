/* Marks the cells of pieces, and notes what their budgets and weights need to know of phi. */
#include "stepper/conserve/at_solid.h"
#include "stepper/conserve/conserver.h"

#include "geometry/flux/swept.h"
#include "stencil/extrapolate.h"

static const double *padded_at(const double *phi, int offset)
{
    return phi +
           padded_offset(offset_along(offset, 0), offset_along(offset, 1), offset_along(offset, 2));
}

static double value_on_side(const sdpls_grid *grid, int side, const double *edge)
{
    const ptrdiff_t stride = padded_stride(side / 2);
    return limited_end_value(edge, side % 2 ? -stride : stride, grid->domain.hi[side / 2]);
}

/* The mean of phi over a face on a side, and by how much it rises across that face. */
static double mean_on_side(const sdpls_grid *grid, int side, const double *edge, double rises[2])
{
    const double middle = value_on_side(grid, side, edge);
    double mean = middle;
    for (int other = 1; other < grid->dim; other++) {
        const ptrdiff_t stride = padded_stride((side / 2 + other) % grid->dim);
        const double below = middle - value_on_side(grid, side, edge - stride);
        const double above = value_on_side(grid, side, edge + stride) - middle;
        rises[other - 1] = fabs(above + below) / 2;
        mean += (above - below) / 24;
    }
    return mean;
}

void sdpls_note_sides(const sdpls_grid *grid, struct volume_block *block, const double *phi)
{
    for (int side = 0; side < 2 * grid->dim; side++) {
        const struct box layer = cells_on_side(grid, block, side);
        FOR_EACH_CELL (cell, layer) {
            const int offset = offset_in_block(block->cells, cell);
            double rises[2];
            block->on_side[side_face(grid->dim, side, offset)] =
                mean_on_side(grid, side, padded_at(phi, offset), rises);
        }
    }
}

/* Time is the third edge of the box, since a front can wet a whole face in an instant. */
static void find_wetted_shares(const sdpls_grid *grid, struct volume_block *block,
                               const double *phi)
{
    for (int side = 0; side < 2 * grid->dim; side++) {
        const struct box layer = cells_on_side(grid, block, side);
        FOR_EACH_CELL (cell, layer) {
            const int offset = offset_in_block(block->cells, cell);
            if (!mask_has(&block->marked, offset))
                continue;
            double *face = &block->on_side[side_face(grid->dim, side, offset)], rises[3] = {0};
            const double after = mean_on_side(grid, side, padded_at(phi, offset), rises);
            rises[2] = fabs(after - *face);
            *face = sdpls_box_share((after + *face) / 2, rises);
        }
    }
}

static void note_phi(int dim, double per_width, struct volume_block *block, const double *phi,
                     struct marked_cell *mark)
{
    const int offset = mark->offset;
    const double *at = padded_at(phi, offset);
    double rise = 0, square = 0;
    unsigned inside = 0;
#pragma GCC unroll 3
    for (int axis = 0; axis < dim; axis++) {
        const double below = at[-padded_stride(axis)], above = at[padded_stride(axis)];
        const double slope =
            (above - below) * block->metric->per_span[axis][offset_along(offset, axis)];
        square += slope * slope;
        rise += fabs(above - *at) + fabs(*at - below);
        inside |= (unsigned)((below < 0) | (above < 0) << 1) << 2 * axis;
    }
    mark->phi = *at;
    mark->rise = (float)clamp_between(rise / 2 * per_width, 1e-30, 1e30);
    mark->inside_beside = (uint8_t)inside;
    if (fabs(square - 1) < NEGLIGIBLE_SLOPE_ERROR) /* spares most cells the roots */
        return;
    const double error = smaller(fabs(sqrt(square) - 1), 1) - NEGLIGIBLE_SLOPE_ERROR;
    if (error > 0)
        set_defect(block, offset, (float)(error * sqrt(error)));
}

/* A cell that is uncut, but against its own sign, is marked too: so the sign of any other cell
 * tells whether it is full. */
void sdpls_mark_cells(const sdpls_grid *grid, struct volume_block *block, const double *phi,
                      const struct cell_mask *negative, const struct fractions *after,
                      const struct cut_rates *rates)
{
    struct cell_mask cells = cells_in_play(&block->fractions, after);
    for (int k = 0; k < BLOCK; k++)
        cells.plane[k] |= after->full.plane[k] ^ negative->plane[k];
    block->marked = cells;
    block->has_rates = rates != NULL;
    const double per_width = 1 / metric_least_width(grid);
    int taken[2] = {0}, count = 0;
    FOR_EACH_IN_MASK (offset, &cells) {
        struct marked_cell *mark = &block->marks[count];
        mark->before = next_fraction(&block->fractions, offset, &taken[0]);
        mark->after = next_fraction(after, offset, &taken[1]);
        if (open_at(block, offset) == 0) {
            block->marked.plane[offset >> 6] ^= UINT64_C(1) << (offset & 63);
            continue;
        }
        count++;
        mark->offset = (uint16_t)offset;
        const bool has_rates = rates && mask_has(&after->cut, offset);
        mark->rates[0] = has_rates ? (float)rates->first[offset] : 0;
        mark->rates[1] = has_rates ? (float)rates->second[offset] : 0;
        note_phi(grid->dim, per_width, block, phi, mark);
    }
    block->mark_count = count;
    find_wetted_shares(grid, block, phi);
}
