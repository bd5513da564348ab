/** @file
 *  Moves phi through time. On a distributed grid, all ranks must choose the same settings. */
#ifndef SDPLS_STEPPER_H
#define SDPLS_STEPPER_H

#include <sdpls/field.h>
#include <sdpls/source.h>
#include <sdpls/velocity.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A scheme and its work space. It holds no state of the run: that is all in phi. */
typedef struct sdpls_stepper sdpls_stepper;

/** How space and time are discretised. */
typedef enum sdpls_scheme {
    SDPLS_SCHEME_UPWIND1 = 0, /**< First-order upwind and forward Euler, as published. */
    SDPLS_SCHEME_WENO5 = 1    /**< WENO5-Z and Runge-Kutta. Recommended. */
} sdpls_scheme;

/** Hears of each step of sdpls_stepper_advance(), on the calling thread. phi is not up to date
 *  until that call returns, and the monitor must not change the stepper or its objects.
 *  @param user  the pointer that came with the callback
 *  @param t     the time reached
 *  @param dt    the step just taken
 *  @return 0 to go on; anything else, on any rank, stops the run at `t` */
typedef int (*sdpls_monitor_fn)(void *user, double t, double dt);

/** Gives phi beyond a side through which fluid enters, at a batch of points. It runs on the calling
 *  thread, at the time of each stage, and only on the ranks near that side.
 *  @param user  the pointer that came with the callback
 *  @param t     the time
 *  @param n     the number of points
 *  @param x     coordinate `a` of point `i` is `x[a*n + i]`; all lie on or beyond the side
 *  @param phi   receives the `n` values, which should be a signed distance and must be finite
 *  @return 0, or anything else to fail the call */
typedef int (*sdpls_inflow_fn)(void *user, double t, size_t n, const double *x, double *phi);

/** Creates a stepper, which keeps its three objects alive and follows later changes to them.
 *  @param phi       the field to move
 *  @param velocity  of phi's dimension; arrays must have phi's cells
 *  @param source    NULL for plain advection
 *  @param scheme    the discretisation
 *  @param out       receives the stepper, or NULL on failure; release it with
 *                   sdpls_stepper_destroy() */
SDPLS_API sdpls_status sdpls_stepper_create(sdpls_field *phi, sdpls_velocity *velocity,
                                            sdpls_source *source, sdpls_scheme scheme,
                                            sdpls_stepper **out);

/** Sets this stepper's threads, 1 to 4096, or 0 for those of sdpls_grid_set_threads(). */
SDPLS_API sdpls_status sdpls_stepper_set_threads(sdpls_stepper *stepper, int threads);

/** Works only near the interface. Beyond the band phi becomes +-W, with W = `cells` times the
 *  cell's largest width. Only the restoring source keeps the band from spreading; with it, values
 *  within an eighth of a cell of +-W count as beyond the band.
 *  @param stepper  the stepper
 *  @param cells    the half width: at least 4 for WENO5 and 2 for UPWIND1. Use 5; with contact
 *                  lines that the flow carries, see sdpls_stepper_set_wall_band(). 0, the default,
 *                  is the whole grid. */
SDPLS_API sdpls_status sdpls_stepper_set_band(sdpls_stepper *stepper, int cells);

/** Widens a band near walls, so that contact angles converge as they do on the whole grid. Within
 *  `width` of a #SDPLS_BOUNDARY_WALL, W is at least `width`; further out it falls to the usual one.
 *  @param stepper  the stepper
 *  @param width    a length that stays the same as the grid is refined, such as an eighth of the
 *                  box; the default is 0. Without a band it has no effect. */
SDPLS_API sdpls_status sdpls_stepper_set_wall_band(sdpls_stepper *stepper, double width);

/** Makes each drop, bubble and sheet keep its own volume, as sdpls_field_volume() measures it, with
 *  a non-zero `on`. After each step, phi is shifted slightly around each connected piece of the
 *  interface. A volume then changes only by what flows through the sides, and by real divergence
 *  of the velocity. It is off by default. */
SDPLS_API sdpls_status sdpls_stepper_set_conservative(sdpls_stepper *stepper, int on);

/** Sets the size of the least drop or bubble that conservation keeps. A smaller one is removed, and
 *  hands its volume to the nearest piece that is larger; without such a piece, it stays.
 *  @param stepper  the stepper
 *  @param cells    the size, in cells of volume; the default is 1, and 0 keeps every piece */
SDPLS_API sdpls_status sdpls_stepper_set_least_piece(sdpls_stepper *stepper, double cells);

/** Reports the volume that pieces could not keep, over all calls of this stepper that succeeded.
 *  All ranks get the same values. Either output may be NULL.
 *  @param stepper      the stepper
 *  @param handed_over  receives the sum of the volumes that went from one piece to another
 *  @param unplaced     receives the inside volume that no piece could take, and that phi therefore
 *                      lacks; it is negative if phi has too much, and normally 0 */
SDPLS_API sdpls_status sdpls_stepper_get_remainders(const sdpls_stepper *stepper,
                                                    double *handed_over, double *unplaced);

/** Promises, with a non-zero `exclusive`, that only the library's calls on this field handle change
 *  phi, so that the stepper need not read it again in each call. After changing phi yourself,
 *  call this again. */
SDPLS_API sdpls_status sdpls_stepper_set_exclusive(sdpls_stepper *stepper, int exclusive);

/** Sets the bound on dt * sum(|v_a| / h_a), above 0 and at most 1. The default is 0.8 for WENO5
 *  and 0.9 for UPWIND1. With a source it also bounds dt times the norm of the rate of strain. */
SDPLS_API sdpls_status sdpls_stepper_set_cfl(sdpls_stepper *stepper, double cfl);

/** Caps the steps that sdpls_stepper_advance() chooses, for a flow with events so brief that it
 *  could miss them. `dt` is positive; the default is infinity. */
SDPLS_API sdpls_status sdpls_stepper_set_dt_limit(sdpls_stepper *stepper, double dt);

/** Sets how many steps one sdpls_stepper_advance() may need; the default is ten million. */
SDPLS_API sdpls_status sdpls_stepper_set_step_limit(sdpls_stepper *stepper, int64_t steps);

/** Sets the monitor of sdpls_stepper_advance(), or removes it with NULL. `user` is borrowed. It
 *  may be set on some ranks only. */
SDPLS_API sdpls_status sdpls_stepper_set_monitor(sdpls_stepper *stepper, sdpls_monitor_fn monitor,
                                                 void *user);

/** Says what enters through a side. It counts wherever the fluid enters there, and a band wakes
 *  for it. Without it the fluid brings copies of the boundary cells, so an interface that meets the
 *  side stays where it is. All ranks must choose the same sides.
 *  @param stepper  the stepper
 *  @param side     a side that is #SDPLS_BOUNDARY_OPEN, and stays so while it has an inflow
 *  @param inflow   the callback, or NULL to remove it
 *  @param user     passed to the callback; borrowed */
SDPLS_API sdpls_status sdpls_stepper_set_inflow(sdpls_stepper *stepper, sdpls_side side,
                                                sdpls_inflow_fn inflow, void *user);

/** Gives the largest step that sdpls_stepper_step() takes from time `t`; `DBL_MAX` if nothing
 *  moves. Where the speed grows with time, the result is up to 1 % short of it. Collective. */
SDPLS_API sdpls_status sdpls_stepper_max_dt(sdpls_stepper *stepper, double t, double *dt);

/** Takes one step from `t` to `t + dt`; `dt` = 0 does nothing. Collective.
 *  @return #SDPLS_ERROR_UNSTABLE if `dt` is too large */
SDPLS_API sdpls_status sdpls_stepper_step(sdpls_stepper *stepper, double t, double dt);

/** Goes from `start` to `end` in as many steps as it takes. After a failure phi is as it was at
 *  `start`. An `end` that only rounding has put before `start` counts as `start`. Collective.
 *  @return #SDPLS_STOPPED if the monitor stopped the run before `end`; #SDPLS_ERROR_LIMIT if the
 *          span needs more steps than sdpls_stepper_set_step_limit() allows */
SDPLS_API sdpls_status sdpls_stepper_advance(sdpls_stepper *stepper, double start, double end);

/** Counts this rank's work since the stepper was created. Any output may be NULL.
 *  @param stepper     the stepper
 *  @param steps       receives the steps taken
 *  @param cell_steps  receives the cells updated, summed over those steps
 *  @param bytes       receives the most memory held for tiles, which is nearly all it uses */
SDPLS_API sdpls_status sdpls_stepper_get_work(const sdpls_stepper *stepper, int64_t *steps,
                                              int64_t *cell_steps, int64_t *bytes);

/** Releases a stepper. NULL is fine. */
SDPLS_API void sdpls_stepper_destroy(sdpls_stepper *stepper);

#ifdef __cplusplus
}
#endif

#endif
