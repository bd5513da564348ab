/** @file
 *  Phase change and free surfaces: values that only one phase knows. */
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

#ifdef __cplusplus
}
#endif

#endif
