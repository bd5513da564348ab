/* The velocity on the faces of the blocks that have pieces, as its mean over a step. The tiles'
 * samples will not do: only the host's own faces add up to no divergence. */
#ifndef SDPLS_STEPPER_CONSERVE_FACES_H
#define SDPLS_STEPPER_CONSERVE_FACES_H

#include "stepper/conserve/conserver.h"

struct face_flow {
    struct conserver *conserver;
    double t;        /* the middle of the step */
    double duration; /* times a face's value, it gives the way that the flow goes in the step */
};

/* Samples what is missing. Local. */
sdpls_status sdpls_prepare_faces(struct face_flow *flow, struct conserver *conserver, double t,
                                 double dt);

/* Gives each component on the faces normal to it, with up to FACE_MARGIN more on either side. */
void sdpls_read_faces(const struct face_flow *flow, const struct volume_block *block, int thread,
                      struct patch faces[3]);

#endif
