/** @file
 *  The connected regions of either phase: drops, bubbles and sheets. */
#ifndef SDPLS_DROPS_H
#define SDPLS_DROPS_H

#include <sdpls/field.h>

#ifdef __cplusplus
extern "C" {
#endif

/** One of the two phases. */
typedef enum sdpls_phase {
    SDPLS_PHASE_INSIDE = 0, /**< Where phi is negative. */
    SDPLS_PHASE_OUTSIDE = 1 /**< Everywhere else. */
} sdpls_phase;

/** The regions of one phase at one moment. Later changes of phi do not affect it. */
typedef struct sdpls_drops sdpls_drops;

/** Finds and measures the regions of a phase. Cells whose centres lie in it are connected if they
 *  share a face, an edge or a corner, also across periodic sides and ranks. The regions are ordered
 *  by their first cells, counted with x fastest, and every rank knows all of them. Collective.
 *  @param phi    the level-set function
 *  @param phase  the same on all ranks
 *  @param out    receives the regions, or NULL on failure; release them with
 *                sdpls_drops_destroy() */
SDPLS_API sdpls_status sdpls_drops_create(const sdpls_field *phi, sdpls_phase phase,
                                          sdpls_drops **out);

/** Gives the number of regions in the whole grid, which may be 0. */
SDPLS_API sdpls_status sdpls_drops_get_count(const sdpls_drops *drops, int64_t *count);

/** Gives the measures of one region. Any output may be NULL.
 *  @param drops     the regions
 *  @param index     from 0 to the count less 1
 *  @param volume    receives its volume; those of the inside add up to sdpls_field_volume()
 *  @param area      receives the area of its interface, which leaves out the box's sides
 *  @param centroid  receives the centroid of the region in one piece, moved into the box by whole
 *                   periods; along an axis around which the region closes on itself, it is that of
 *                   the region as it lies in the box; along a radial axis it is 0 */
SDPLS_API sdpls_status sdpls_drops_get(const sdpls_drops *drops, int64_t index, double *volume,
                                       double *area, double centroid[]);

/** Writes 1 plus the region's index into each cell whose centre lies in a region, and 0 into the
 *  others. A film on a side that is too thin to hold centres labels the cells that it lies in.
 *  @param drops  the regions
 *  @param out    a field of phi's cells */
SDPLS_API sdpls_status sdpls_drops_get_labels(const sdpls_drops *drops, sdpls_field *out);

/** Releases the regions. NULL is fine. */
SDPLS_API void sdpls_drops_destroy(sdpls_drops *drops);

#ifdef __cplusplus
}
#endif

#endif
