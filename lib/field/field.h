#ifndef SDPLS_FIELD_FIELD_H
#define SDPLS_FIELD_FIELD_H

#include "grid/lattice.h"
#include "grid/metric.h"

#include <sdpls/field.h>

struct sdpls_field {
    reference_count references;
    sdpls_grid *grid;
    struct patch values; /* over this rank's cells */
    double *storage;     /* NULL if the values are borrowed */
    uint64_t revision;   /* every call that writes the values adds 1, so that steppers reload */
};

sdpls_field *sdpls_field_retain(sdpls_field *field);

/* Refuses `other`, calling it `what`, if it is NULL or not on the same cells as `field`. */
sdpls_status sdpls_field_check_partner(const sdpls_field *field, const sdpls_field *other,
                                       const char *what);

/* Fills a patch, which may lie beyond the sides, with a callback's values. They are not checked. */
sdpls_status sdpls_evaluate_at_centres(const sdpls_grid *grid, sdpls_field_fn function, void *user,
                                       const struct patch *to);

#endif
