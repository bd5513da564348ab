#include "grid/grid.h"

#include "base/memory.h"
#include "base/threads.h"
#include "simd/cpu.h"

#include <inttypes.h>
#include <math.h>

/* The interpolant of degree 5 needs this many. */
enum { LEAST_CELLS = 6 };

/* Leaves room to count bytes, ghosts and faces in 64 bits. */
static const int64_t most_cells = INT64_C(1) << 56;

static sdpls_status check_axis_extent(int axis, int64_t cells, double lower, double upper)
{
    REQUIRE(cells >= LEAST_CELLS, "cells[%d] = %" PRId64 " is too few; each axis needs at least %d",
            axis, cells, LEAST_CELLS);
    REQUIRE(is_within(lower, LARGEST_VALUE) && is_within(upper, LARGEST_VALUE),
            "lower[%d] = %g and upper[%d] = %g must be finite, and within %g", axis, lower, axis,
            upper, LARGEST_VALUE);
    REQUIRE(upper > lower, "the box is %s: upper[%d] = %g must exceed lower[%d] = %g",
            upper < lower ? "reversed" : "empty", axis, upper, axis, lower);
    return SDPLS_OK;
}

static sdpls_status check_spacing(int axis, double spacing, double lower, double upper)
{
    REQUIRE(spacing >= 1e-30 && spacing <= 1e30,
            "the spacing along axis %d is %g; choose units that put it between 1e-30 and 1e30",
            axis, spacing);
    REQUIRE(spacing >= 1e-12 * larger(fabs(lower), fabs(upper)),
            "the spacing %g along axis %d is lost in rounding at coordinates of %g; use fewer "
            "cells or move the origin",
            spacing, axis, larger(fabs(lower), fabs(upper)));
    return SDPLS_OK;
}

static sdpls_status describe(sdpls_grid *grid, int dim, const int64_t cells[], const double lower[],
                             const double upper[])
{
    REQUIRE(dim == 2 || dim == 3, "dim = %d; the dimension must be 2 or 3", dim);
    REQUIRE_POINTER(cells);
    REQUIRE_POINTER(lower);
    REQUIRE_POINTER(upper);
    grid->dim = dim;
    grid->domain = (struct box){{0, 0, 0}, {1, 1, 1}};
    for (int axis = 0; axis < dim; axis++) {
        TRY(check_axis_extent(axis, cells[axis], lower[axis], upper[axis]));
        REQUIRE(cells[axis] <= most_cells / box_cells(grid->domain),
                "the number of cells overflows at cells[%d] = %" PRId64
                "; the limit is 2^56 in all",
                axis, cells[axis]);
        grid->domain.hi[axis] = cells[axis];
    }
    grid->least_spacing = INFINITY;
    for (int axis = 0; axis < dim; axis++) {
        double spacing = (upper[axis] - lower[axis]) / (double)cells[axis];
        TRY(check_spacing(axis, spacing, lower[axis], upper[axis]));
        grid->lower[axis] = lower[axis];
        grid->upper[axis] = upper[axis];
        grid->spacing[axis] = spacing;
        grid->least_spacing = smaller(grid->least_spacing, spacing);
        grid->largest_spacing = larger(grid->largest_spacing, spacing);
    }
    grid->own = grid->domain;
    grid->rank_count = 1;
    grid->rank_boxes = &grid->own;
    return sdpls_choose_isa(&grid->isa);
}

sdpls_status sdpls_grid_create(int dim, const int64_t cells[], const double lower[],
                               const double upper[], sdpls_grid **out)
{
    REQUIRE_POINTER(out);
    *out = NULL;
    sdpls_grid *grid;
    ALLOCATE(grid, 1, "a grid");
    sdpls_status status = describe(grid, dim, cells, lower, upper);
    if (status == SDPLS_OK)
        *out = sdpls_grid_retain(grid);
    else
        free(grid);
    return TRACE(status);
}

sdpls_grid *sdpls_grid_retain(sdpls_grid *grid)
{
    count_retain(&grid->references);
    return grid;
}

void sdpls_grid_destroy(sdpls_grid *grid)
{
    if (!grid || !count_release(&grid->references))
        return;
    if (grid_is_distributed(grid))
        grid->release_comm(grid);
    free(grid);
}

sdpls_status sdpls_grid_check_axis(const sdpls_grid *grid, int axis)
{
    REQUIRE(axis >= 0 && axis < grid->dim, "axis = %d; a %dD grid has the axes 0 to %d", axis,
            grid->dim, grid->dim - 1);
    return SDPLS_OK;
}

sdpls_status sdpls_grid_check_same(const sdpls_grid *grid, const sdpls_grid *other,
                                   const char *what)
{
    REQUIRE(other->dim == grid->dim, "%s belongs to another grid: its dimension is %d, not %d",
            what, other->dim, grid->dim);
    for (int axis = 0; axis < grid->dim; axis++) {
        REQUIRE(other->domain.hi[axis] == grid->domain.hi[axis],
                "%s belongs to another grid: it has %" PRId64 " cells along axis %d, not %" PRId64,
                what, other->domain.hi[axis], axis, grid->domain.hi[axis]);
        REQUIRE(other->lower[axis] == grid->lower[axis] && other->upper[axis] == grid->upper[axis],
                "%s belongs to another grid: its box differs along axis %d", what, axis);
    }
    REQUIRE(memcmp(&other->own, &grid->own, sizeof grid->own) == 0,
            "%s belongs to another grid: this rank holds other cells of it", what);
    return SDPLS_OK;
}

sdpls_status sdpls_grid_set_threads(sdpls_grid *grid, int threads)
{
    REQUIRE_POINTER(grid);
    TRY(sdpls_check_threads(threads));
    grid->threads = threads;
    return SDPLS_OK;
}

sdpls_status sdpls_grid_get_dim(const sdpls_grid *grid, int *dim)
{
    REQUIRE_POINTER(grid);
    REQUIRE_POINTER(dim);
    *dim = grid->dim;
    return SDPLS_OK;
}

sdpls_status sdpls_grid_get_extent(const sdpls_grid *grid, int64_t cells[], double lower[],
                                   double upper[], double spacing[])
{
    REQUIRE_POINTER(grid);
    for (int axis = 0; axis < grid->dim; axis++) {
        if (cells)
            cells[axis] = grid->domain.hi[axis];
        if (lower)
            lower[axis] = grid->lower[axis];
        if (upper)
            upper[axis] = grid->upper[axis];
        if (spacing)
            spacing[axis] = grid->spacing[axis];
    }
    return SDPLS_OK;
}

sdpls_status sdpls_grid_get_local_box(const sdpls_grid *grid, int64_t first[], int64_t cells[])
{
    REQUIRE_POINTER(grid);
    for (int axis = 0; axis < grid->dim; axis++) {
        if (first)
            first[axis] = grid->own.lo[axis];
        if (cells)
            cells[axis] = box_length(grid->own, axis);
    }
    return SDPLS_OK;
}

sdpls_status sdpls_grid_get_instruction_set(const sdpls_grid *grid, const char **name)
{
    REQUIRE_POINTER(grid);
    REQUIRE_POINTER(name);
    *name = sdpls_isa_name(grid->isa);
    return SDPLS_OK;
}
