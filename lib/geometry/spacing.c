#include "geometry/spacing.h"

static void fill_tables(const sdpls_grid *grid, struct box cells, int axis, struct spacing *spacing)
{
    double *width = spacing->width[axis];
    for (int i = 0; i < SPACING_ENTRIES; i++) {
        width[i] = spacing->per_gap[axis][i] = spacing->per_span[axis][i] = 1;
        spacing->to_face[axis][i] = 0.5;
    }
    if (axis >= grid->dim || !metric_is_stretched(grid, axis))
        return;
    const int first = BLOCK - SPACING_REACH,
              end = BLOCK + (int)box_length(cells, axis) + SPACING_REACH;
    const double per_mean = 1 / metric_uniform_width(grid, axis);
    for (int i = first; i < end; i++)
        width[i] = metric_width(grid, axis, cells.lo[axis] + i - BLOCK) * per_mean;
    for (int i = first; i < end; i++) {
        spacing->per_gap[axis][i] = 2 / (width[i] + width[i + 1]);
        spacing->per_span[axis][i] = 4 / (width[i - 1] + 2 * width[i] + width[i + 1]);
        spacing->to_face[axis][i] = width[i] * spacing->per_gap[axis][i] / 2;
    }
}

/* Only the domain's own cells need a radius; that of a ghost might be 0. */
static void fill_radii(const sdpls_grid *grid, struct box cells, struct spacing *spacing)
{
    const int axis = spacing->radial_axis;
    for (int i = 0; i < SPACING_ENTRIES; i++)
        spacing->radius[i] = 1;
    if (axis == NO_AXIS)
        return;
    const struct box real = grid_clip(grid, box_grow(cells, grid->dim, SPACING_REACH));
    for (int64_t index = real.lo[axis]; index < real.hi[axis]; index++)
        spacing->radius[BLOCK + index - cells.lo[axis]] =
            metric_centre(grid, axis, index) / metric_uniform_width(grid, axis);
}

void sdpls_find_spacing(const sdpls_grid *grid, struct box cells, struct spacing *spacing)
{
    spacing->is_even = metric_is_uniform(grid) && !metric_is_axisymmetric(grid);
    spacing->radial_axis = metric_radial_axis(grid);
    for (int axis = 0; axis < 3; axis++) {
        spacing->sets_length[axis] = metric_sets_length(grid, axis);
        spacing->per_width[axis] =
            axis < grid->dim ? metric_largest_width(grid) / metric_uniform_width(grid, axis) : 0;
    }
    if (spacing->is_even)
        return;
    for (int axis = 0; axis < 3; axis++)
        fill_tables(grid, cells, axis, spacing);
    fill_radii(grid, cells, spacing);
}
