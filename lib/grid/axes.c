#include "grid/axes.h"

#include "base/memory.h"
#include "grid/metric.h"

#include <inttypes.h>

/* Leaves room to count bytes, ghosts and faces in 64 bits. */
static const int64_t most_cells = INT64_C(1) << 56;

/* Of the widths of neighbouring cells. The stencils are tested up to it. */
static const double largest_ratio = 3;

static sdpls_status take_cells(sdpls_grid *grid, int dim, const int64_t cells[])
{
    REQUIRE(dim == 2 || dim == 3, "dim = %d; the dimension must be 2 or 3", dim);
    REQUIRE_POINTER(cells);
    grid->dim = dim;
    grid->domain = (struct box){{0, 0, 0}, {1, 1, 1}};
    for (int axis = 0; axis < dim; axis++) {
        REQUIRE(cells[axis] >= 1, "cells[%d] = %" PRId64 " is too few; each axis needs at least 1",
                axis, cells[axis]);
        REQUIRE(cells[axis] <= most_cells / box_cells(grid->domain),
                "the number of cells overflows at cells[%d] = %" PRId64
                "; the limit is 2^56 in all",
                axis, cells[axis]);
        grid->domain.hi[axis] = cells[axis];
    }
    return SDPLS_OK;
}

static bool is_in_range(double width)
{
    return width >= 1e-30 && width <= 1e30;
}

static bool survives_rounding(double width, double from, double to)
{
    return width >= 1e-12 * larger(fabs(from), fabs(to));
}

static void set_ends(sdpls_grid *grid, int axis, double lower, double upper)
{
    grid->lower[axis] = lower;
    grid->upper[axis] = upper;
    grid->spacing[axis] = (upper - lower) / (double)grid->domain.hi[axis];
}

static sdpls_status take_ends(sdpls_grid *grid, int axis, double lower, double upper)
{
    REQUIRE(is_within(lower, LARGEST_VALUE) && is_within(upper, LARGEST_VALUE),
            "lower[%d] = %g and upper[%d] = %g must be finite, and within %g", axis, lower, axis,
            upper, LARGEST_VALUE);
    REQUIRE(upper > lower, "the box is %s: upper[%d] = %g must exceed lower[%d] = %g",
            upper < lower ? "reversed" : "empty", axis, upper, axis, lower);
    set_ends(grid, axis, lower, upper);
    const double spacing = grid->spacing[axis];
    REQUIRE(is_in_range(spacing),
            "the spacing along axis %d is %g; choose units that put it between 1e-30 and 1e30",
            axis, spacing);
    REQUIRE(survives_rounding(spacing, lower, upper),
            "the spacing %g along axis %d is lost in rounding at coordinates of %g; use fewer "
            "cells or move the origin",
            spacing, axis, larger(fabs(lower), fabs(upper)));
    return SDPLS_OK;
}

sdpls_status sdpls_axes_from_corners(sdpls_grid *grid, int dim, const int64_t cells[],
                                     const double lower[], const double upper[])
{
    TRY(take_cells(grid, dim, cells));
    REQUIRE_POINTER(lower);
    REQUIRE_POINTER(upper);
    for (int axis = 0; axis < dim; axis++)
        TRY(take_ends(grid, axis, lower[axis], upper[axis]));
    sdpls_axes_find_extreme_widths(grid);
    return SDPLS_OK;
}

static sdpls_status check_neighbours(const sdpls_grid *grid, int axis, const double *faces,
                                     int64_t one, int64_t other)
{
    const double a = faces[one + 1] - faces[one], b = faces[other + 1] - faces[other];
    REQUIRE(larger(a, b) <= largest_ratio * (smaller(a, b) + coordinate_rounding(grid, axis)),
            "the stretching along axis %d is too abrupt to be stable: the neighbouring cells "
            "%" PRId64 " and %" PRId64 " are %g and %g wide; keep their ratio within %g",
            axis, one, other, a, b, largest_ratio);
    return SDPLS_OK;
}

static sdpls_status check_faces(int axis, int64_t cells, const double *faces)
{
    REQUIRE(faces != NULL, "faces[%d] is NULL", axis);
    for (int64_t i = 0; i <= cells; i++) {
        REQUIRE(is_within(faces[i], LARGEST_VALUE),
                "faces[%d][%" PRId64 "] = %g must be finite, and within %g", axis, i, faces[i],
                LARGEST_VALUE);
        REQUIRE(i == 0 || faces[i] > faces[i - 1],
                "the faces must rise, but faces[%d][%" PRId64 "] = %.17g follows %.17g", axis, i,
                faces[i], faces[i - 1]);
    }
    for (int64_t i = 0; i < cells; i++) {
        const double width = faces[i + 1] - faces[i];
        REQUIRE(is_in_range(width),
                "cell %" PRId64 " along axis %d is %g wide; choose units that put all widths "
                "between 1e-30 and 1e30",
                i, axis, width);
        REQUIRE(survives_rounding(width, faces[0], faces[cells]),
                "the width %g of cell %" PRId64 " along axis %d is lost in rounding at "
                "coordinates of %g; use wider cells or move the origin",
                width, i, axis, larger(fabs(faces[0]), fabs(faces[cells])));
    }
    return SDPLS_OK;
}

/* A host that adds up its spacing rounds once per cell. */
static bool faces_are_even(const sdpls_grid *grid, int axis, const double *faces)
{
    const int64_t cells = grid->domain.hi[axis];
    const double once = coordinate_rounding(grid, axis);
    const double tolerance =
        larger(once, smaller((double)cells * once / 8, 1e-9 * grid->spacing[axis]));
    for (int64_t i = 1; i < cells; i++)
        if (fabs(faces[i] - metric_face(grid, axis, i)) > tolerance)
            return false;
    return true;
}

static sdpls_status take_faces(sdpls_grid *grid, int axis, const double *faces)
{
    const int64_t cells = grid->domain.hi[axis];
    TRY(check_faces(axis, cells, faces));
    set_ends(grid, axis, faces[0], faces[cells]);
    if (faces_are_even(grid, axis, faces))
        return SDPLS_OK;
    for (int64_t i = 1; i < cells; i++)
        TRY(check_neighbours(grid, axis, faces, i - 1, i));
    ALLOCATE(grid->faces[axis], cells + 1, "the faces of a grid");
    memcpy(grid->faces[axis], faces, (size_t)(cells + 1) * sizeof *faces);
    return SDPLS_OK;
}

sdpls_status sdpls_axes_from_faces(sdpls_grid *grid, int dim, const int64_t cells[],
                                   const double *const faces[])
{
    TRY(take_cells(grid, dim, cells));
    REQUIRE_POINTER(faces);
    for (int axis = 0; axis < dim; axis++)
        TRY(take_faces(grid, axis, faces[axis]));
    sdpls_axes_find_extreme_widths(grid);
    return SDPLS_OK;
}

void sdpls_axes_find_extreme_widths(sdpls_grid *grid)
{
    grid->least_spacing = DBL_MAX;
    grid->largest_spacing = 0;
    for (int axis = 0; axis < grid->dim; axis++) {
        const int64_t distinct = metric_is_stretched(grid, axis) ? grid->domain.hi[axis] : 1;
        for (int64_t i = 0; metric_sets_length(grid, axis) && i < distinct; i++) {
            grid->least_spacing = smaller(grid->least_spacing, metric_width(grid, axis, i));
            grid->largest_spacing = larger(grid->largest_spacing, metric_width(grid, axis, i));
        }
    }
}

sdpls_status sdpls_axes_check_periodic(const sdpls_grid *grid, int axis)
{
    REQUIRE(axis != grid->radial_axis, "axis %d is the radial one, and cannot be periodic", axis);
    if (metric_is_stretched(grid, axis))
        TRY(check_neighbours(grid, axis, grid->faces[axis], grid->domain.hi[axis] - 1, 0));
    return SDPLS_OK;
}

sdpls_status sdpls_grid_set_axisymmetric(sdpls_grid *grid, int radial_axis)
{
    REQUIRE_POINTER(grid);
    REQUIRE(grid->dim == 2, "a 3D grid cannot be axisymmetric; create a 2D grid of the radius and "
                            "the height");
    TRY(sdpls_grid_check_axis(grid, radial_axis));
    REQUIRE(grid->radial_axis == NO_AXIS || grid->radial_axis == radial_axis,
            "axis %d is the radial one already; create another grid", grid->radial_axis);
    REQUIRE(!grid_is_periodic(grid, radial_axis),
            "axis %d is periodic, and so cannot be the radial one", radial_axis);
    REQUIRE(grid->lower[radial_axis] >= -coordinate_rounding(grid, radial_axis),
            "face 0 along axis %d has the negative radius %g; start the grid at the axis or "
            "beyond it",
            radial_axis, grid->lower[radial_axis]);
    grid->radial_axis = radial_axis;
    if (metric_side_is_on_axis(grid, 2 * radial_axis))
        grid->sides[2 * radial_axis] = (struct side){.kind = SDPLS_BOUNDARY_SYMMETRY};
    grid->revision++;
    return SDPLS_OK;
}

sdpls_status sdpls_grid_get_axisymmetric(const sdpls_grid *grid, int *radial_axis)
{
    REQUIRE_POINTER(grid);
    REQUIRE_POINTER(radial_axis);
    *radial_axis = grid->radial_axis;
    return SDPLS_OK;
}

sdpls_status sdpls_grid_get_faces(const sdpls_grid *grid, int axis, double faces[])
{
    REQUIRE_POINTER(grid);
    TRY(sdpls_grid_check_axis(grid, axis));
    REQUIRE_POINTER(faces);
    for (int64_t i = 0; i < grid->domain.hi[axis]; i++)
        faces[i] = metric_face(grid, axis, i);
    faces[grid->domain.hi[axis]] = grid->upper[axis];
    return SDPLS_OK;
}
