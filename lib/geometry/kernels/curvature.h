/* Normal and curvature by central differences of fourth order. Curvatures are per the grid's
 * largest width. */
#ifndef SDPLS_GEOMETRY_KERNELS_CURVATURE_H
#define SDPLS_GEOMETRY_KERNELS_CURVATURE_H

#include "geometry/constants.h"
#include "geometry/kernels/spacing.h"
#include "simd/isa.h"

/* For the block and its ghost layer, fills two padded arrays: each cell's weight, which is 0 unless
 * it is marked, and the weight times the curvature of the nearest interface point. On an
 * axisymmetric grid, a third gets the part of that curvature that goes around the axis, in the
 * cells that have weight. Reads three layers. */
DECLARE_KERNEL(void, weighted_curvature,
               (const double *padded, const struct block_shape *shape, const cell_marks *near,
                const struct spacing *spacing, double *weight, double *weighted, double *around));

/* The quotient of the two padded arrays' (1, 2, 1) averages, times `unit`; 0 where there is no
 * weight. Gives the rows that have any. */
DECLARE_KERNEL(row_set, average_curvature,
               (const double *weight, const double *weighted, const struct block_shape *shape,
                double unit, double *curvature));

/* 0 in cells that are not marked or have no gradient. Reads two layers. Components may be NULL. */
DECLARE_KERNEL(void, unit_normal,
               (const double *padded, const struct block_shape *shape, const cell_marks *near,
                const struct spacing *spacing, double *const normal[3]));

#endif
