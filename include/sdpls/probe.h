/** @file
 *  phi and the interface at single points, from a high-order interpolant. */
#ifndef SDPLS_PROBE_H
#define SDPLS_PROBE_H

#include <sdpls/field.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Evaluates phi at a point of the box, its sides included. Any output may be NULL. Collective.
 *  @param phi        the level-set function
 *  @param point      where to evaluate; the same on all ranks
 *  @param value      receives phi
 *  @param gradient   receives its gradient
 *  @param normal     receives the unit normal; zero where the gradient is
 *  @param curvature  receives -div n of the level set through the point */
SDPLS_API sdpls_status sdpls_field_probe(const sdpls_field *phi, const double point[],
                                         double *value, double gradient[], double normal[],
                                         double *curvature);

/** Finds the point nearest to a guess where the interface meets a side. Any output may be NULL.
 *  Collective.
 *  @param phi            the level-set function
 *  @param side           a side that is not periodic
 *  @param guess          any point; the same on all ranks
 *  @param point          receives the contact point
 *  @param angle          receives the contact angle, in radians through the inside phase
 *  @param curvature      receives the interface's curvature there
 *  @param gradient_norm  receives |grad phi| there
 *  @return #SDPLS_ERROR_NOT_FOUND if the interface does not meet the side */
SDPLS_API sdpls_status sdpls_field_contact_point(const sdpls_field *phi, sdpls_side side,
                                                 const double guess[], double point[],
                                                 double *angle, double *curvature,
                                                 double *gradient_norm);

/** Lists the contact points of a side; in 3D, those where the contact line passes between two
 *  neighbouring cells. Every rank gets the whole list. Collective.
 *  @param phi       the level-set function
 *  @param side      a side that is not periodic
 *  @param capacity  how many points the arrays hold; 0 only counts
 *  @param points    receives coordinate `a` of point `i` in `points[i*dim + a]`; may be NULL
 *  @param angles    receives the angles, in radians; may be NULL
 *  @param count     receives the number of points that exist, which may exceed `capacity` */
SDPLS_API sdpls_status sdpls_field_contact_points(const sdpls_field *phi, sdpls_side side,
                                                  size_t capacity, double *points, double *angles,
                                                  size_t *count);

#ifdef __cplusplus
}
#endif

#endif
