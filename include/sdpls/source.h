/** @file
 *  The source term that keeps phi a distance without moving the interface. */
#ifndef SDPLS_SOURCE_H
#define SDPLS_SOURCE_H

#include <sdpls/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A source term and its settings. */
typedef struct sdpls_source sdpls_source;

/** What the source does to |grad phi| on the interface. */
typedef enum sdpls_source_kind {
    SDPLS_SOURCE_BASIC = 0,    /**< Holds it constant, as in the published method. */
    SDPLS_SOURCE_RESTORING = 1 /**< Also draws it toward 1 where the fluid deforms. Recommended. */
} sdpls_source_kind;

/** Creates a source. Until it is given a cut-off, it acts everywhere.
 *  @param kind  which term
 *  @param out   receives the source, or NULL on failure; release it with sdpls_source_destroy() */
SDPLS_API sdpls_status sdpls_source_create(sdpls_source_kind kind, sdpls_source **out);

/** Limits the source to a layer around the interface. The basic one fades from `w1` to `w2`. The
 *  restoring one keeps its strength, and phi levels off at +-`w2` as it does at the edge of a band;
 *  `w2` counts as at least the scheme's least band.
 *  @param source  the source
 *  @param w1      full strength up to this |phi|; in the grid's units
 *  @param w2      negligible from this |phi| on; greater than w1 */
SDPLS_API sdpls_status sdpls_source_set_cutoff(sdpls_source *source, double w1, double w2);

/** Releases the caller's hold on a source. NULL is fine. */
SDPLS_API void sdpls_source_destroy(sdpls_source *source);

#ifdef __cplusplus
}
#endif

#endif
