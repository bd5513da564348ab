/* The fields that geometry fills: any of them together, in one pass. */
#ifndef SDPLS_GEOMETRY_OUTPUTS_H
#define SDPLS_GEOMETRY_OUTPUTS_H

#include "geometry/pass.h"

#include <sdpls/geometry.h>

enum { QUANTITIES = SDPLS_QUANTITY_DELTA + 1 };

struct output {
    sdpls_quantity quantity;
    int axis;
};

struct request {
    int count;
    struct output outputs[MOST_RESULTS];
    sdpls_field *const *fields; /* one for each */
    double width;               /* of the smoothed step */
    struct kept_halo *kept;     /* these two are NULL in a single call */
    struct written *written;
};

sdpls_status sdpls_check_smoothing_width(double width);

/* `checked` is this rank's verdict on the request. Collective. */
sdpls_status sdpls_write_outputs(const sdpls_field *phi, const struct request *request,
                                 sdpls_status checked);

#endif
