/* Cuts cells by the zero level of a continuous function that is linear on simplices: 8 triangles or
 * 48 tetrahedra per cell, each from the centre by way of a face (and an edge) to a corner. The
 * function moves with a shift of phi, so the volume is continuous and monotone in that shift. */
#ifndef SDPLS_GEOMETRY_KERNELS_CUT_H
#define SDPLS_GEOMETRY_KERNELS_CUT_H

#include "geometry/kernels/spacing.h"
#include "simd/isa.h"

/* What is summed besides the volume. */
enum cut_kind { CUT_VOLUME, CUT_AREA, CUT_MOMENTS };

/* In cut_volume_unit and cut_area_unit, which on a uniform grid count cells. Moments are about the
 * block's first centre, with arms in mean widths; that along a radial axis means nothing. */
struct cut_sums {
    double volume, area, moment[3];
};

/* Gives the inside fraction of the block's cells, of which only those marked as within one cell of
 * a sign change can be cut. Reads two layers around the block. On an axisymmetric grid, fractions
 * and sums are those of the cells' rings. */
DECLARE_KERNEL(struct cut_sums, cut_cells,
               (const double *padded, const struct block_shape *shape, const cell_marks *near,
                enum cut_kind kind, const struct spacing *spacing, double *fraction));

/* The first and second derivative of each fraction in a shift of phi by `unit`, a length. They are
 * set only in the cells that are cut, and leave out how a ring grows across its cell. */
struct cut_rates {
    double unit;
    double first[BLOCK_CELLS], second[BLOCK_CELLS];
};

/* The same fractions, with their rates. */
DECLARE_KERNEL(void, cut_with_rates,
               (const double *padded, const struct block_shape *shape, const cell_marks *near,
                const struct spacing *spacing, double *fraction, struct cut_rates *rates));

#endif
