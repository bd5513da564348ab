/* An interface moves from cell to cell, and is never born. At the foot of a cliff, or from ghosts
 * that were extrapolated, a scheme of high order would else undershoot through zero. */
#ifndef SDPLS_STEPPER_KERNELS_BIRTHS_H
#define SDPLS_STEPPER_KERNELS_BIRTHS_H

#include "stepper/kernels/neighbours.h"

/* Of the cells that a stage has `flipped`, those whose face neighbours all had the old sign get the
 * value nearest to zero among them: the least that a monotone scheme could have given. */
DECLARE_KERNEL(void, undo_births,
               (int dim, const double *padded, const struct cell_set *flipped, double *out));

#endif
