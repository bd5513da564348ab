/** @file
 *  Phase change and free surfaces: a speed along the normals, and values that only one phase
 *  knows. */
#ifndef SDPLS_PHASE_H
#define SDPLS_PHASE_H

#include <sdpls/drops.h>
#include <sdpls/stepper.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Continues the values of one phase along the normals into the other. They go on linearly for 4
 *  cells, which is of second order, and then level off. Beyond 8 cells, or beyond phi's band, they
 *  become 0. Collective.
 *  @param phi     the level-set function, which should be close to a distance
 *  @param known   the phase whose cells keep their values; the same on all ranks
 *  @param values  a field of phi's cells. Its values in the other phase do not matter, and may be
 *                 NaN. The known ones must be finite within 3 cells of the interface. */
SDPLS_API sdpls_status sdpls_field_extend(const sdpls_field *phi, sdpls_phase known,
                                          sdpls_field *values);

/** Moves the interface along its normals too, on top of the flow. The library extends the speed, so
 *  that phi stays a distance, and counts it in the stable step. With conservation, a drop's volume
 *  changes by what this motion adds or removes. All ranks must set one, or none.
 *
 *  The interface may move along a thin axis too, so 2 to 5 narrow cells there shorten the step.
 *  @param stepper  the stepper, which keeps the field alive
 *  @param speed    positive where the inside grows, or NULL to remove it; a field of phi's cells.
 *                  It is read at the start of every call, and only within 1.5 cells of the
 *                  interface: elsewhere it may be NaN. In the further steps of one
 *                  sdpls_stepper_advance(), the interface takes its speeds along the normals. */
SDPLS_API sdpls_status sdpls_stepper_set_normal_speed(sdpls_stepper *stepper,
                                                      const sdpls_field *speed);

#ifdef __cplusplus
}
#endif

#endif
