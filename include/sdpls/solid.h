/** @file
 *  Solids that are immersed in the grid, and the contact lines on them. */
#ifndef SDPLS_SOLID_H
#define SDPLS_SOLID_H

#include <sdpls/field.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Immerses a solid in phi's grid. From then on only cells whose centres lie in the fluid are read,
 *  of phi and of velocity arrays. The library continues both into the solid, and a step or a
 *  redistancing leaves that continuation in phi. Volumes, areas, fractions, fluxes and drops count
 *  fluid only, and the curvature includes Young's force. Collective.
 *  @param phi      the level-set function
 *  @param solid    a signed distance on phi's cells, negative in the solid; NULL for none. phi
 * keeps it alive and reads it in every call, so the caller may move the solid by changing its
 * values, by up to two cells between steps.
 *  @param radians  the contact angle, through the inside phase and below pi; 0 for a passive wall,
 *                  at which the velocity alone determines the angle */
SDPLS_API sdpls_status sdpls_field_set_solid(sdpls_field *phi, const sdpls_field *solid,
                                             double radians);

/** Lets a function give the contact angle on phi's solid point by point, until the solid is
 * removed. The curvature and the stepper call it, so it should keep no state. Collective.
 *  @param phi       a level-set function that has a solid
 *  @param function  the callback, or NULL to return to the one angle of sdpls_field_set_solid()
 *  @param user      passed to the callback; borrowed while phi may call it */
SDPLS_API sdpls_status sdpls_field_set_solid_angle_function(sdpls_field *phi,
                                                            sdpls_angle_fn function, void *user);

/** Lists the points where the interface meets phi's solid; in 3D, one for each square of four
 *  centres that the contact line passes through. Every rank gets the whole list. Collective.
 *  @param phi       a level-set function that has a solid
 *  @param capacity  how many points the arrays hold; 0 only counts
 *  @param points    receives coordinate `a` of point `i` in `points[i*dim + a]`; may be NULL
 *  @param angles    receives the measured angles, in radians; may be NULL
 *  @param count     receives the number of points that exist, which may exceed `capacity` */
SDPLS_API sdpls_status sdpls_field_solid_contact_points(const sdpls_field *phi, size_t capacity,
                                                        double *points, double *angles,
                                                        size_t *count);

#ifdef __cplusplus
}
#endif

#endif
