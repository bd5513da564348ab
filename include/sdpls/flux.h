/** @file
 *  The inside phase on the faces of the cells: its share of each face, and its flux through it.
 *
 *  The results are arrays of the caller, one per axis, each shaped as a velocity component on
 *  faces: `cells[axis] + 1` values along its own axis, both boundary faces included. A face that
 *  two ranks share, or that has a periodic image, gets the same bits in both places. */
#ifndef SDPLS_FLUX_H
#define SDPLS_FLUX_H

#include <sdpls/field.h>
#include <sdpls/velocity.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Computes the flux F of the inside phase in the coming step: on each face, the velocity times the
 *  inside share of what crosses it. If alpha is from sdpls_field_fraction() and the velocity on the
 *  faces has no discrete divergence, alpha - dt div F stays between 0 and 1. Collective.
 *
 *  With a solid, the velocity counts times the open share of its face, and it is that product which
 *  must have no divergence.
 *
 *  On an axisymmetric grid, div F is that of the rings: (r F_r)_r / r + (F_z)_z.
 *
 *  Velocities at cells are interpolated to the faces, and are 0 on walls and mirrors. With end
 *  components, which stand for the end of `dt`, the mean of both sets counts. What enters through
 *  an open side is in the phase that wets the side.
 *  @param phi       the level-set function at the start of the step
 *  @param velocity  any kind; for callbacks the step starts at t = 0, so give a formula that
 *                   depends on time to sdpls_field_fluxes_at()
 *  @param dt        0 or more; in every cell, dt times the sum of |v_a| / h_a must be at most 0.5,
 *                   where |v_a| is the mean over the cell's two faces, by their areas
 *  @param first     per axis, the first value of its array; may be NULL on a rank without cells
 *  @param strides   `dim` strides for each array in turn, as for sdpls_field_wrap(); NULL if all
 *                   are packed with x fastest
 *  @return #SDPLS_ERROR_UNSTABLE if `dt` is too large */
SDPLS_API sdpls_status sdpls_field_fluxes(const sdpls_field *phi, const sdpls_velocity *velocity,
                                          double dt, double *const first[],
                                          const ptrdiff_t strides[]);

/** As sdpls_field_fluxes(), for a step that starts at time `t`. Callbacks are sampled once on every
 *  face, at t + dt / 2. Collective. */
SDPLS_API sdpls_status sdpls_field_fluxes_at(const sdpls_field *phi, const sdpls_velocity *velocity,
                                             double t, double dt, double *const first[],
                                             const ptrdiff_t strides[]);

/** Computes the wetted share of each face, from 0 to 1: the part of it that lies inside. `first`
 * and `strides` are as for sdpls_field_fluxes(). Collective. */
SDPLS_API sdpls_status sdpls_field_face_fractions(const sdpls_field *phi, double *const first[],
                                                  const ptrdiff_t strides[]);

#ifdef __cplusplus
}
#endif

#endif
