#include "grid/grid.h"

#include "base/memory.h"
#include "base/threads.h"
#include "grid/axes.h"
#include "grid/metric.h"
#include "grid/slab.h"
#include "simd/cpu.h"

#include <inttypes.h>

static sdpls_status complete(sdpls_grid *grid)
{
    grid->radial_axis = NO_AXIS;
    grid->own = grid->domain;
    grid->rank_count = 1;
    grid->rank_boxes = &grid->own;
    TRY(sdpls_choose_isa(&grid->isa));
    return sdpls_slab_create_twin(grid);
}

/* Takes the outcome of describing the new grid's axes. */
static sdpls_status hand_out(sdpls_grid *grid, sdpls_status status, sdpls_grid **out)
{
    sdpls_grid_retain(grid);
    if (status == SDPLS_OK)
        status = complete(grid);
    if (status == SDPLS_OK)
        *out = grid;
    else
        sdpls_grid_destroy(grid);
    return status;
}

sdpls_status sdpls_grid_create(int dim, const int64_t cells[], const double lower[],
                               const double upper[], sdpls_grid **out)
{
    REQUIRE_POINTER(out);
    *out = NULL;
    sdpls_grid *grid;
    ALLOCATE(grid, 1, "a grid");
    return TRACE(hand_out(grid, sdpls_axes_from_corners(grid, dim, cells, lower, upper), out));
}

sdpls_status sdpls_grid_create_rectilinear(int dim, const int64_t cells[],
                                           const double *const faces[], sdpls_grid **out)
{
    REQUIRE_POINTER(out);
    *out = NULL;
    sdpls_grid *grid;
    ALLOCATE(grid, 1, "a grid");
    return TRACE(hand_out(grid, sdpls_axes_from_faces(grid, dim, cells, faces), out));
}

sdpls_grid *sdpls_grid_retain(sdpls_grid *grid)
{
    count_retain(&(grid->slab ? grid->slab : grid)->references);
    return grid;
}

void sdpls_grid_destroy(sdpls_grid *grid)
{
    if (grid && grid->slab)
        grid = grid->slab;
    if (!grid || !count_release(&grid->references))
        return;
    if (grid_is_distributed(grid))
        grid->release_comm(grid);
    sdpls_slab_free_twin(grid);
    for (int axis = 0; axis < 3; axis++)
        free(grid->faces[axis]);
    free(grid);
}

sdpls_status sdpls_grid_check_axis(const sdpls_grid *grid, int axis)
{
    REQUIRE(axis >= 0 && axis < grid->dim, "axis = %d; a %dD grid has the axes 0 to %d", axis,
            grid->dim, grid->dim - 1);
    return SDPLS_OK;
}

static sdpls_status check_same_faces(const sdpls_grid *grid, const sdpls_grid *other, int axis,
                                     const char *what)
{
    for (int64_t i = 1; grid->faces[axis] != other->faces[axis] && i < grid->domain.hi[axis]; i++)
        REQUIRE(metric_face(other, axis, i) == metric_face(grid, axis, i),
                "%s belongs to another grid: its face %" PRId64
                " along axis %d is at %.17g, not %.17g",
                what, i, axis, metric_face(other, axis, i), metric_face(grid, axis, i));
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
        TRY(check_same_faces(grid, other, axis, what));
        REQUIRE((other->radial_axis == axis) == (grid->radial_axis == axis),
                "%s belongs to another grid: axis %d is radial on only one of the two", what, axis);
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
    sdpls_slab_update_twin(grid);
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
