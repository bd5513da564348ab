/** @file
 *  Starting data: ready shapes and meshes, their combinations, redistancing and volume correction.
 */
#ifndef SDPLS_SHAPE_H
#define SDPLS_SHAPE_H

#include <sdpls/field.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Sets phi to the signed distance from a sphere, or a circle in 2D. Periodic sides add no
 *  images. */
SDPLS_API sdpls_status sdpls_field_set_sphere(sdpls_field *phi, const double centre[],
                                              double radius);

/** Sets phi to the signed distance from a plane, or a line in 2D.
 *  @param phi     the field to set
 *  @param point   any point of the plane
 *  @param normal  points away from the inside; of any length but zero */
SDPLS_API sdpls_status sdpls_field_set_plane(sdpls_field *phi, const double point[],
                                             const double normal[]);

/** Sets phi to the signed distance from a closed mesh of triangles; in 2D, of segments. A point is
 *  inside if a ray from it crosses the mesh an odd number of times, so orientation does not matter.
 *  Vertices at one place are joined, and facets may be repeated or degenerate. The mesh may reach
 *  beyond the box, and periodic sides add no images. Every rank needs the whole mesh.
 *  @param phi             the field to set
 *  @param vertex_count    the number of vertices
 *  @param vertices        coordinate `a` of vertex `i` is `vertices[dim*i + a]`
 *  @param triangle_count  the number of triangles or segments
 *  @param triangles       `dim` indices of vertices for each, counted from 0; NULL if each has the
 *                         next `dim` vertices, as in an STL file
 *  @return #SDPLS_ERROR_ARGUMENT, with the place, if the mesh is open or an index out of range */
SDPLS_API sdpls_status sdpls_field_set_mesh(sdpls_field *phi, size_t vertex_count,
                                            const double vertices[], size_t triangle_count,
                                            const int64_t triangles[]);

/** Adds the inside of `other` to that of phi. Near the seam the result is no distance until it is
 *  redistanced. Collective. */
SDPLS_API sdpls_status sdpls_field_union(sdpls_field *phi, const sdpls_field *other);

/** Keeps what is inside both phi and `other`. Collective. */
SDPLS_API sdpls_status sdpls_field_intersection(sdpls_field *phi, const sdpls_field *other);

/** Removes the inside of `other` from that of phi. Collective. */
SDPLS_API sdpls_status sdpls_field_difference(sdpls_field *phi, const sdpls_field *other);

/** Replaces phi by the signed distance from its zero level, in linear time. It is meant for
 *  starting data: an implicit function of any scale, or 0.5 minus a mask or the cell fractions.
 *  On an axisymmetric grid, a fraction is that of the cell's ring.
 *  Negative cells stay negative, and no other becomes so. Periodic images count, and at a wall or
 *  an open side the interface is continued, so that it keeps its angle. If phi does not change
 *  sign, it is left as it is. Collective. */
SDPLS_API sdpls_status sdpls_field_redistance(sdpls_field *phi);

/** As sdpls_field_redistance(), but only near the interface. Beyond the band phi becomes +-W, with
 *  W = `cells` times that cell's size: the plateau that sdpls_stepper_set_band() leaves. If phi
 *  does not change sign, all of it does. Ranks send only to their neighbours. Collective.
 *  @param phi    the level-set function
 *  @param cells  the half width, the same on all ranks; 0 is the whole grid */
SDPLS_API sdpls_status sdpls_field_redistance_band(sdpls_field *phi, int cells);

/** Adds the constant to phi that makes sdpls_field_volume() give `volume`, to a relative 1e-10.
 *  If it does so already, no bit changes. Collective.
 *  @param phi     the level-set function
 *  @param volume  from 0 to that of the box; the same on all ranks
 *  @return #SDPLS_ERROR_NOT_FOUND if no constant does, because phi is flat at that level */
SDPLS_API sdpls_status sdpls_field_correct_volume(sdpls_field *phi, double volume);

#ifdef __cplusplus
}
#endif

#endif
