/* Keeps the volume of each drop: all that the rest of the stepper needs to know of it. */
#ifndef SDPLS_STEPPER_CONSERVE_CONSERVE_H
#define SDPLS_STEPPER_CONSERVE_CONSERVE_H

#include "field/field.h"

#include <sdpls/stepper.h>
#include <stdbool.h>

/* In cells. A sphere with a radius of one cell measures more, wherever its centre lies. */
#define DEFAULT_LEAST_PIECE 1.0

/* Volumes that pieces could not keep. */
struct remainders {
    double handed_over, unplaced;
};

struct conservation {
    bool on;
    double least_piece;
    bool is_current; /* nothing has changed the tiles' phi since the last conserving step */
    /* Up to the last commit, and up to the last step; a call that fails forgets the difference. */
    struct remainders committed, pending;
};

/* Part of the workspace, made at the first conserving step. */
struct conserver;
/* After a commit: lets geometry take the last step's fractions, if they still hold. Local. */
void sdpls_lend_fractions(const sdpls_stepper *stepper, struct lent_fractions *lent);

void sdpls_conserver_destroy(struct conserver *conserver);

/* Around the stages of a step. Collective; they do nothing while conservation is off. */
sdpls_status sdpls_conserve_before_step(sdpls_stepper *stepper);
sdpls_status sdpls_conserve_after_step(sdpls_stepper *stepper, double t, double dt);

#endif
