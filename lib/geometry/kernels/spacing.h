/* How the cells in and around a block are spaced. Along each axis, lengths are counted in that
 * axis's mean width, so that they are all 1 on a uniform grid. */
#ifndef SDPLS_GEOMETRY_KERNELS_SPACING_H
#define SDPLS_GEOMETRY_KERNELS_SPACING_H

#include "geometry/kernels/block.h"

#include <stdbool.h>

/* A table has the entry of the block's cell i at BLOCK + i. It is right for SPACING_REACH cells
 * around the block, and 1 further out, so that whole vectors may be read. */
enum { SPACING_ENTRIES = 4 * BLOCK + 2, SPACING_REACH = 3 };
typedef double axis_tables[3][SPACING_ENTRIES];

struct spacing {
    bool is_even;        /* uniform and not axisymmetric; the tables are then unset */
    bool sets_length[3]; /* see metric_sets_length */
    int radial_axis;     /* or negative */
    double per_width[3]; /* the grid's largest width over each axis's mean width */
    axis_tables width;
    axis_tables per_gap;  /* 1 / the distance from a centre to the next */
    axis_tables per_span; /* 2 / the distance between the centres on either side */
    axis_tables to_face;  /* the share of the way to the next centre at which the face lies */
    double radius[SPACING_ENTRIES]; /* of the centres, and positive; 1 without a radial axis */
};

#endif
