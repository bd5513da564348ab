/* What cells and faces hold of a phase where the solid takes part of them. `phi` points into a
 * padded array of kernels/block.h, with two layers around the cells in question. */
#ifndef SDPLS_GEOMETRY_SOLID_FLUID_CUT_H
#define SDPLS_GEOMETRY_SOLID_FLUID_CUT_H

#include "geometry/kernels/cut.h"
#include "geometry/solid/solid.h"

/* The fluid's share of one of this rank's cells: 1 less the solid's sdpls_field_fraction. */
static inline double open_fraction(const struct solid *solid, const int64_t cell[3])
{
    int64_t index[3];
    int within[3];
    for (int axis = 0; axis < 3; axis++) {
        index[axis] = (cell[axis] - solid->blocks.cells.lo[axis]) / BLOCK;
        within[axis] = (int)((cell[axis] - solid->blocks.cells.lo[axis]) % BLOCK);
    }
    const int64_t number = lattice_number(&solid->blocks, index);
    return solid->kinds[number] == AT_WALL
               ? 1 - solid->fractions[number][result_offset(within[0], within[1], within[2])]
               : solid->kinds[number] == ALL_FLUID;
}

/* Fills in the solid's `fractions`. Local. */
sdpls_status sdpls_solid_cut_walls(struct solid *solid);

/* Takes the marks off the cells in and around a block that have no fluid centre beside them. */
void sdpls_solid_unmark(const struct solid *solid, struct box block, struct box marked,
                        cell_marks *near);

struct fluid_cut {
    double fraction;
    double area;   /* of the interface, over the cell's volume */
    double way[3]; /* from the cell's centre to the phase's centroid */
};

/* The way is only sure to be there with CUT_MOMENTS. */
struct fluid_cut sdpls_solid_cut_cell(const struct solid *solid, const int64_t cell[3],
                                      const double *phi, bool may_be_cut, bool inside,
                                      enum cut_kind kind);

/* The kernel cut_cells, for the fluid alone. `solid` may be NULL. */
struct cut_sums sdpls_cut_fluid(const sdpls_grid *grid, const struct solid *solid, struct box block,
                                const double *phi, const cell_marks *near, enum cut_kind kind,
                                const struct spacing *spacing, double *fraction);

/* The inside's share of the open part of a cell's lower face, half way through a travel in mean
 * widths. `wetted` is its share of the whole face, and `open` the fluid's, which is not 0. */
double sdpls_solid_face_share(const struct solid *solid, int axis, const int64_t cell[3],
                              const double *phi, const double travel[3], double wetted,
                              double open);

#endif
