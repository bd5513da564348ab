/** @file
 *  What a flow solver needs to know about the interface. Outputs are fields of phi's cells; those
 * of the single calls may share memory with phi. A NaN, infinite or huge value in phi gives
 * #SDPLS_ERROR_VALUE, and a call that fails writes nothing. */
#ifndef SDPLS_GEOMETRY_H
#define SDPLS_GEOMETRY_H

#include <sdpls/field.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Gives the volume (in 2D, the area) where phi is negative. Collective. */
SDPLS_API sdpls_status sdpls_field_volume(const sdpls_field *phi, double *volume);

/** Gives the area (in 2D, the length) of the interface. Collective. */
SDPLS_API sdpls_status sdpls_field_area(const sdpls_field *phi, double *area);

/** Gives the centroid of the inside, as it lies in the box: a drop across a periodic side counts
 *  as its two parts. sdpls_drops_get() gives the centroid of each drop in one piece. That of a body
 * of revolution has the radius 0. Collective.
 *  @return #SDPLS_ERROR_NOT_FOUND if nothing is inside */
SDPLS_API sdpls_status sdpls_field_centroid(const sdpls_field *phi, double centroid[]);

/** Reports how far |grad phi| is from 1 in the cells beside a sign change, by central differences.
 *  Both results are 0 if there is no sign change. Collective.
 *  @param phi      the level-set function
 *  @param rms      receives the root mean square of |grad phi| - 1; may be NULL
 *  @param largest  receives its largest magnitude; may be NULL */
SDPLS_API sdpls_status sdpls_field_gradient_error(const sdpls_field *phi, double *rms,
                                                  double *largest);

/** Computes the inside fraction of each cell, from 0 to 1. The fractions add up to
 *  sdpls_field_volume(), and neither depends on the scale of phi. Collective. */
SDPLS_API sdpls_status sdpls_field_fraction(const sdpls_field *phi, sdpls_field *out);

/** Computes, for the cells near the interface, the curvature -div n of the nearest interface
 *  point; other cells get 0. At a wall with a contact angle it includes Young's force.
 *  Collective. */
SDPLS_API sdpls_status sdpls_field_curvature(const sdpls_field *phi, sdpls_field *out);

/** Computes the outward unit normal in the cells near the interface; other cells get 0.
 *  Collective.
 *  @param phi  the level-set function
 *  @param out  one field per axis */
SDPLS_API sdpls_status sdpls_field_normal(const sdpls_field *phi, sdpls_field *const out[]);

/** Computes the smoothed step of phi: 0 inside, 1 outside, and (1 + x + sin(pi x) / pi) / 2 between
 *  them, with x = phi / width. Collective.
 *  @param phi    the level-set function
 *  @param width  the step rises between phi = -width and width; in the grid's units
 *  @param out    receives the step */
SDPLS_API sdpls_status sdpls_field_heaviside(const sdpls_field *phi, double width,
                                             sdpls_field *out);

/** Computes the derivative of sdpls_field_heaviside() with respect to phi. Collective. */
SDPLS_API sdpls_status sdpls_field_delta(const sdpls_field *phi, double width, sdpls_field *out);

/** Locates the interface between each centre and the next one along an axis, for ghost-fluid
 *  jumps. Collective.
 *  @param phi   the level-set function
 *  @param axis  0, 1 or 2
 *  @param out   receives the distance from this centre to the interface as a fraction of the
 *               way to the next centre, from 0 to 1, where exactly one of the two values is
 * negative; else -1 */
SDPLS_API sdpls_status sdpls_field_crossing(const sdpls_field *phi, int axis, sdpls_field *out);

/** What sdpls_geometry_update() can write. Each has the bits of the call that it names. */
typedef enum sdpls_quantity {
    SDPLS_QUANTITY_CURVATURE = 0, /**< sdpls_field_curvature() */
    SDPLS_QUANTITY_FRACTION = 1,  /**< sdpls_field_fraction() */
    SDPLS_QUANTITY_CROSSING = 2,  /**< sdpls_field_crossing(), along one axis */
    SDPLS_QUANTITY_NORMAL = 3,    /**< One component of sdpls_field_normal() */
    SDPLS_QUANTITY_HEAVISIDE = 4, /**< sdpls_field_heaviside() */
    SDPLS_QUANTITY_DELTA = 5      /**< sdpls_field_delta() */
} sdpls_quantity;

/** A list of outputs that are computed together, in one pass over phi. */
typedef struct sdpls_geometry sdpls_geometry;

/** Creates a list without outputs.
 *  @param phi  the level-set function; it is kept alive
 *  @param out  receives the list, or NULL on failure; release it with sdpls_geometry_destroy() */
SDPLS_API sdpls_status sdpls_geometry_create(sdpls_field *phi, sdpls_geometry **out);

/** Sets, replaces or removes the field that receives a quantity. All ranks must choose the same
 *  quantities. A call that fails changes nothing.
 *  @param geometry  the list
 *  @param quantity  what the field is to receive
 *  @param axis      0, 1 or 2 for a crossing or a normal; else 0
 *  @param out       a field of phi's cells, which is kept alive, or NULL. It may be interleaved
 *                   with phi and the other outputs, but must share no element with them. */
SDPLS_API sdpls_status sdpls_geometry_set_output(sdpls_geometry *geometry, sdpls_quantity quantity,
                                                 int axis, sdpls_field *out);

/** Sets the width of the smoothed step and its derivative, in the grid's units. The default is 1.5
 *  times the largest width of a cell. All ranks must choose the same. */
SDPLS_API sdpls_status sdpls_geometry_set_width(sdpls_geometry *geometry, double width);

/** Computes all outputs from the present phi. Collective.
 *
 *  After a step under sdpls_stepper_set_exclusive(), it reads only the stepper's band, and writes
 *  only where an output may have changed since the last update. The promise then covers the outputs
 *  too: after changing one yourself, pass it to sdpls_geometry_set_output() again. */
SDPLS_API sdpls_status sdpls_geometry_update(sdpls_geometry *geometry);

/** Releases the list and its hold on the fields. NULL is fine. */
SDPLS_API void sdpls_geometry_destroy(sdpls_geometry *geometry);

#ifdef __cplusplus
}
#endif

#endif
