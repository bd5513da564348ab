#ifndef SDPLS_FIELD_FIELD_H
#define SDPLS_FIELD_FIELD_H

#include "grid/lattice.h"
#include "grid/metric.h"

#include <sdpls/field.h>

enum { BAND_PIECE = 8 };

/* The cell fractions that a conserving stepper holds. If `recall` knows those of a piece's cells,
 * it writes the rows that have a bit in `rows`, laid out as a result of geometry. */
struct lent_fractions {
    bool (*recall)(const void *owner, const sdpls_grid *grid, struct box cells, uint64_t rows,
                   double *fraction); /* or NULL */
    const void *owner;
};

/* Where a stepper with the exclusive promise has left the band. It speaks of this rank's cells, in
 * pieces of BAND_PIECE per axis. */
struct field_band {
    bool is_known;
    uint64_t revision;               /* of the values that it describes */
    double clearance;                /* the least |phi| beyond the band */
    bool is_level;                   /* whether that is its only |phi| */
    struct lent_fractions fractions; /* until a stepper is called again */
    int8_t signs[]; /* by a piece's number: that of phi if it lies beyond the band, else 0 */
};

/* What sdpls_field_set_solid gives a field; geometry/solid/ makes and uses it. */
struct immersion {
    sdpls_field *field;     /* the host's signed distance */
    double angle;           /* 0 for a passive wall */
    struct angle_law law;   /* takes the angle's place, if it has a function */
    struct solid *snapshot; /* or NULL */
    void (*destroy)(struct immersion *immersion);
};

struct sdpls_field {
    reference_count references;
    sdpls_grid *grid;
    struct patch values;     /* over this rank's cells */
    double *storage;         /* NULL if the values are borrowed */
    uint64_t revision;       /* every call that writes the values adds 1, so that steppers reload */
    struct field_band *band; /* NULL unless someone has asked for it */
    struct immersion *immersion; /* NULL without a solid */
};

sdpls_field *sdpls_field_retain(sdpls_field *field);

/* Makes steppers note their band from now on. */
sdpls_status sdpls_field_ask_for_band(sdpls_field *field);

static inline const struct field_band *known_band(const sdpls_field *field)
{
    const struct field_band *band = field->band;
    const bool holds = band && band->is_known && band->revision == field->revision;
    return holds && !field->immersion ? band : NULL;
}

static inline void forget_band(sdpls_field *field)
{
    if (field->band)
        field->band->is_known = false;
}

/* Refuses `other`, calling it `what`, if it is NULL or not on the same cells as `field`. */
sdpls_status sdpls_field_check_partner(const sdpls_field *field, const sdpls_field *other,
                                       const char *what);

/* Fills a patch, which may lie beyond the sides, with a callback's values. They are not checked. */
sdpls_status sdpls_evaluate_at_centres(const sdpls_grid *grid, sdpls_field_fn function, void *user,
                                       const struct patch *to);

#endif
