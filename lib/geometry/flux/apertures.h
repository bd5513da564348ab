/* What a solid leaves open of the faces, and the flow through that. */
#ifndef SDPLS_GEOMETRY_FLUX_APERTURES_H
#define SDPLS_GEOMETRY_FLUX_APERTURES_H

#include "geometry/solid/solid.h"

/* Starts as all zeros, and stays so without a solid. */
struct apertures {
    sdpls_grid *grid;
    struct patch open[3];    /* 1 less the solid's sdpls_field_face_fractions */
    sdpls_velocity velocity; /* on the faces, times their open share */
};

/* Both are collective, and give all ranks one status. Free the apertures whatever it is. */
sdpls_status sdpls_apertures_find(struct apertures *apertures, const sdpls_field *phi);
sdpls_status sdpls_apertures_throttle(struct apertures *apertures, struct solid *solid,
                                      const sdpls_velocity *velocity, double t);
void sdpls_apertures_free(struct apertures *apertures);

#endif
