/** @file
 *  The flow that carries the interface: a formula, or a flow solver's arrays. */
#ifndef SDPLS_VELOCITY_H
#define SDPLS_VELOCITY_H

#include <sdpls/grid.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A velocity field. */
typedef struct sdpls_velocity sdpls_velocity;

/** Where the values of velocity arrays sit. */
typedef enum sdpls_placement {
    SDPLS_AT_FACES = 0, /**< Each component on the faces normal to it (a MAC grid). */
    SDPLS_AT_CELLS = 1  /**< All components at the cell centres. */
} sdpls_placement;

/** Gives the velocity, or its gradient, at a batch of points inside the box or on its sides.
 *  @param user  the pointer that came with the callback
 *  @param t     the time
 *  @param n     the number of points
 *  @param x     coordinate `a` of point `i` is `x[a*n + i]`
 *  @param out   receives v_a in `out[a*n + i]`, or dv_a/dx_b in `out[(a*dim + b)*n + i]`
 *  @return 0, or anything else to fail the call */
typedef int (*sdpls_velocity_fn)(void *user, double t, size_t n, const double *x, double *out);

/** Creates a velocity from a formula.
 *  @param dim       2 or 3
 *  @param value     gives the velocity
 *  @param gradient  gives its gradient; if NULL, a source costs 2 `dim` more calls of `value`
 *  @param user      passed to all callbacks; borrowed
 *  @param out       receives the velocity, or NULL on failure; release it with
 *                   sdpls_velocity_destroy() */
SDPLS_API sdpls_status sdpls_velocity_create_callback(int dim, sdpls_velocity_fn value,
                                                      sdpls_velocity_fn gradient, void *user,
                                                      sdpls_velocity **out);

/** Declares that v(t, x) = factor(t) * callback(0, x), so that each point is sampled once. Call it
 *  again after the callback's field has changed. All ranks must choose the same.
 *  @param velocity  one made from callbacks
 *  @param factor    runs on the calling thread, many times a step; NULL for a steady flow */
SDPLS_API sdpls_status sdpls_velocity_set_separable(sdpls_velocity *velocity,
                                                    double (*factor)(void *user, double t));

/** Declares, with a non-zero `safe`, that several threads may run the callbacks at once. */
SDPLS_API sdpls_status sdpls_velocity_set_thread_safe(sdpls_velocity *velocity, int safe);

/** Creates a velocity that reads the caller's arrays, anew in every call of a stepper.
 *  @param grid       the velocity keeps it alive
 *  @param placement  where the values sit
 *  @param out        receives the velocity, or NULL on failure; release it with
 *                    sdpls_velocity_destroy() */
SDPLS_API sdpls_status sdpls_velocity_create_arrays(sdpls_grid *grid, sdpls_placement placement,
                                                    sdpls_velocity **out);

/** Points a component at the caller's array, at any time between calls of a stepper.
 *  @param velocity  one made for arrays
 *  @param axis      0, 1 or 2
 *  @param first     the first interior value; borrowed. On faces there are `cells[axis] + 1`
 *                   along `axis`, both boundary faces included. May be NULL on a rank without
 *                   cells.
 *  @param strides   as for sdpls_field_wrap(); 0 repeats the values along an axis */
SDPLS_API sdpls_status sdpls_velocity_set_component(sdpls_velocity *velocity, int axis,
                                                    const double *first, const ptrdiff_t strides[]);

/** As sdpls_velocity_set_component(), for the velocity at the end of the step, or of the span of
 *  sdpls_stepper_advance(). In between it is linear in time. Set all components or none. */
SDPLS_API sdpls_status sdpls_velocity_set_end_component(sdpls_velocity *velocity, int axis,
                                                        const double *first,
                                                        const ptrdiff_t strides[]);

/** Forgets the end components, so that the velocity is constant over a step again. */
SDPLS_API sdpls_status sdpls_velocity_clear_end(sdpls_velocity *velocity);

/** Releases the caller's hold on a velocity. NULL is fine. */
SDPLS_API void sdpls_velocity_destroy(sdpls_velocity *velocity);

#ifdef __cplusplus
}
#endif

#endif
