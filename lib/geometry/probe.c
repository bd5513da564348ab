#include "geometry/probe.h"

#include "geometry/gather.h"
#include "grid/ranks.h"

#include <sdpls/probe.h>

enum { POINTS = INTERPOLANT_POINTS };

/* In cells: a point on a side may come out beyond it by rounding. */
static const double side_tolerance = 1e-6;

static bool has_images(const sdpls_grid *grid, int side)
{
    return grid->boundary[side] == SDPLS_BOUNDARY_PERIODIC ||
           grid->boundary[side] == SDPLS_BOUNDARY_SYMMETRY;
}

static struct box nearest_cells(const sdpls_grid *grid, const double position[3])
{
    struct box window = grid->domain;
    for (int axis = 0; axis < grid->dim; axis++) {
        int64_t start = interpolant_start(position[axis]);
        if (!has_images(grid, 2 * axis))
            start = larger_index(start, 0);
        if (!has_images(grid, 2 * axis + 1))
            start = smaller_index(start, grid->domain.hi[axis] - POINTS);
        window = box_slice(window, axis, start, start + POINTS);
    }
    return window;
}

/* The cell of the domain of which `image` is a periodic or mirror image. */
static struct box original_of(const sdpls_grid *grid, const int64_t image[3])
{
    struct box cell;
    for (int axis = 0; axis < 3; axis++) {
        int64_t index = image[axis], cells = grid->domain.hi[axis];
        if (grid_is_periodic(grid, axis))
            index = (index % cells + cells) % cells;
        else if (index < 0 || index >= cells)
            index = (index < 0 ? 0 : 2 * cells) - 1 - index;
        cell.lo[axis] = index;
        cell.hi[axis] = index + 1;
    }
    return cell;
}

sdpls_status sdpls_probe_jet(const sdpls_field *phi, const double position[3], struct jet *jet)
{
    const sdpls_grid *grid = phi->grid;
    double values[POINTS * POINTS * POINTS] = {0};
    const struct patch window = patch_packed(values, nearest_cells(grid, position));
    FOR_EACH_CELL (image, window.box) {
        struct box cell = original_of(grid, image);
        if (box_covers(grid->own, cell))
            *patch_at(&window, image) = *patch_at(&phi->values, cell.lo);
    }
    /* One rank has each value and the others have 0, so a sum of the bits hands it to all. */
    TRY(sdpls_ranks_reduce(grid, REDUCE_SUM_INT64, values, box_cells(window.box)));
    FOR_EACH_CELL (image, window.box)
        if (!is_within(*patch_at(&window, image), LARGEST_DIFFERENTIATED)) {
            struct patch bad = patch_packed(patch_at(&window, image), original_of(grid, image));
            return sdpls_patch_check(grid->isa, grid->dim, &bad, LARGEST_DIFFERENTIATED, "phi");
        }
    *jet = sdpls_interpolate(&window, grid->dim, position, 2);
    return SDPLS_OK;
}

static sdpls_status locate(const sdpls_grid *grid, const double point[], double position[3])
{
    REQUIRE_POINTER(point);
    for (int axis = 0; axis < grid->dim; axis++) {
        REQUIRE(is_finite(point[axis]), "point[%d] must be finite", axis);
        double slack = side_tolerance * grid->spacing[axis];
        REQUIRE(point[axis] >= grid->lower[axis] - slack &&
                    point[axis] <= grid->upper[axis] + slack,
                "point[%d] = %g is outside the box, which spans %g to %g", axis, point[axis],
                grid->lower[axis], grid->upper[axis]);
        position[axis] = position_in_cells(grid, axis, point[axis]);
    }
    return SDPLS_OK;
}

sdpls_status sdpls_field_probe(const sdpls_field *phi, const double point[], double *value,
                               double gradient[], double normal[], double *curvature)
{
    REQUIRE_POINTER(phi);
    const sdpls_grid *grid = phi->grid;
    double position[3] = {0};
    struct jet jet;
    sdpls_status located = locate(grid, point, position);
    TRY(sdpls_ranks_compare(grid, located, position, sizeof position, "point"));
    TRY(sdpls_probe_jet(phi, position, &jet));
    const struct level_set set = sdpls_level_set(grid, &jet);
    if (value)
        *value = jet.value;
    if (gradient)
        memcpy(gradient, set.gradient, (size_t)grid->dim * sizeof *gradient);
    if (normal)
        memcpy(normal, set.normal, (size_t)grid->dim * sizeof *normal);
    if (curvature)
        *curvature = set.curvature;
    return SDPLS_OK;
}
