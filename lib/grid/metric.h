/* Lengths, areas and volumes of cells. Code outside grid/ asks here, per axis and index, and so
 * does not depend on how the cells are spaced. Indices are global, and may lie any way beyond the
 * domain: the cells there are periodic images across a periodic side, and mirror images across any
 * other.
 *
 * A position counts cells along an axis: the centre of cell i is at i, and its faces at i -+ 1/2.
 * A coordinate is in the caller's units, and is linear in the position within each cell. */
#ifndef SDPLS_GRID_METRIC_H
#define SDPLS_GRID_METRIC_H

#include "grid/stretched.h"

/* The cells that the interpolant of degree 5 needs. An axis with fewer is thin: it resolves
 * nothing, and so sets no length. */
enum { RESOLVING_CELLS = 6 };

static inline bool metric_is_thin(const sdpls_grid *grid, int axis)
{
    return grid->domain.hi[axis] < RESOLVING_CELLS;
}

/* Whether the axis counts for the sizes of cells: it is not thin, or all are. */
static inline bool metric_sets_length(const sdpls_grid *grid, int axis)
{
    return axis < grid->dim &&
           (!metric_is_thin(grid, axis) ||
            (metric_is_thin(grid, 0) && metric_is_thin(grid, 1) && metric_is_thin(grid, 2)));
}

/* False also if the faces were given one by one, but are even to rounding. */
static inline bool metric_is_stretched(const sdpls_grid *grid, int axis)
{
    return grid->faces[axis] != NULL;
}

static inline bool metric_is_uniform(const sdpls_grid *grid)
{
    return !grid->faces[0] && !grid->faces[1] && !grid->faces[2];
}

/* For code that is right only if the axis is not stretched. If it is, this is the mean width. */
static inline double metric_uniform_width(const sdpls_grid *grid, int axis)
{
    return grid->spacing[axis];
}

static inline double metric_width(const sdpls_grid *grid, int axis, int64_t index)
{
    return metric_is_stretched(grid, axis) ? stretched_width(grid, axis, index)
                                           : grid->spacing[axis];
}

/* The length of the way of `cells` cells from a position on; negative if they are. */
static inline double metric_way(const sdpls_grid *grid, int axis, double position, double cells)
{
    return metric_is_stretched(grid, axis) ? stretched_way(grid, axis, position, cells)
                                           : cells * grid->spacing[axis];
}

/* Over all cells, and the axes that set lengths. */
static inline double metric_least_width(const sdpls_grid *grid)
{
    return grid->least_spacing;
}

static inline double metric_largest_width(const sdpls_grid *grid)
{
    return grid->largest_spacing;
}

/* The largest of a cell's widths along the axes that set lengths. Whatever is counted in cells is
 * measured by it. */
static inline double metric_cell_size(const sdpls_grid *grid, const int64_t cell[3])
{
    if (metric_is_uniform(grid))
        return grid->largest_spacing;
    double size = 0;
    for (int axis = 0; axis < grid->dim; axis++)
        if (metric_sets_length(grid, axis))
            size = larger(size, metric_width(grid, axis, cell[axis]));
    return size;
}

static inline double metric_coordinate(const sdpls_grid *grid, int axis, double position)
{
    return metric_is_stretched(grid, axis)
               ? stretched_coordinate(grid, axis, position)
               : grid->lower[axis] + (position + 0.5) * grid->spacing[axis];
}

/* On a stretched axis this is a search. */
static inline double metric_position(const sdpls_grid *grid, int axis, double coordinate)
{
    return metric_is_stretched(grid, axis)
               ? stretched_position(grid, axis, coordinate)
               : (coordinate - grid->lower[axis]) / grid->spacing[axis] - 0.5;
}

static inline double metric_centre(const sdpls_grid *grid, int axis, int64_t index)
{
    return metric_is_stretched(grid, axis)
               ? (stretched_face(grid, axis, index) + stretched_face(grid, axis, index + 1)) / 2
               : metric_coordinate(grid, axis, (double)index);
}

/* The lower face of a cell. Rounding never puts a face of the domain beyond the upper side. */
static inline double metric_face(const sdpls_grid *grid, int axis, int64_t index)
{
    if (metric_is_stretched(grid, axis))
        return stretched_face(grid, axis, index);
    const double face = metric_coordinate(grid, axis, (double)index - 0.5);
    return index > grid->domain.hi[axis] ? face : smaller(face, grid->upper[axis]);
}

static inline bool metric_is_axisymmetric(const sdpls_grid *grid)
{
    return grid->radial_axis != NO_AXIS;
}

/* The axis whose coordinate is the radius, or NO_AXIS. */
static inline int metric_radial_axis(const sdpls_grid *grid)
{
    return grid->radial_axis;
}

/* Whether the side lies at r = 0, to rounding. Its kind is then SDPLS_BOUNDARY_SYMMETRY. */
static inline bool metric_side_is_on_axis(const sdpls_grid *grid, int side)
{
    return side == 2 * grid->radial_axis &&
           grid->lower[side / 2] <= coordinate_rounding(grid, side / 2);
}

/* The factor that turns a length or area at this radius into the area or volume that it sweeps
 * out about the axis. */
static inline double metric_circumference(double radius)
{
    return 2 * PI * fabs(radius);
}

/* That factor at a cell's centre, or 1 if the grid is not axisymmetric. */
static inline double metric_revolution(const sdpls_grid *grid, const int64_t cell[3])
{
    const int radial = grid->radial_axis;
    return radial == NO_AXIS ? 1 : metric_circumference(metric_centre(grid, radial, cell[radial]));
}

/* The product of a cell's widths. */
static inline double metric_box_volume(const sdpls_grid *grid, const int64_t cell[3])
{
    return metric_width(grid, 0, cell[0]) * metric_width(grid, 1, cell[1]) *
           (grid->dim == 3 ? metric_width(grid, 2, cell[2]) : 1);
}

/* An area on a plane 2D grid, and the volume of the cell's ring on an axisymmetric one. */
static inline double metric_volume(const sdpls_grid *grid, const int64_t cell[3])
{
    return metric_box_volume(grid, cell) * metric_revolution(grid, cell);
}

/* Of the cell's lower or upper face along an axis; a length on a plane 2D grid. */
static inline double metric_face_area(const sdpls_grid *grid, int axis, const int64_t cell[3],
                                      bool upper)
{
    double area = axis == grid->radial_axis
                      ? metric_circumference(metric_face(grid, axis, cell[axis] + upper))
                      : metric_revolution(grid, cell);
    for (int other = 0; other < grid->dim; other++)
        if (other != axis)
            area *= metric_width(grid, other, cell[other]);
    return area;
}

#endif
